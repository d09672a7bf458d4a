// Ask the kernel for what a page needs only when something else has failed.

const PATIENCE_MS = 30000;

// Resolves to the reply and its one buffer.
export function askKernel(model, wanted) {
  return new Promise((resolve, reject) => {
    const listen = (reply, buffers) => {
      if (reply.sent !== wanted) return;
      model.off("msg:custom", listen);
      resolve([reply, buffers[0]]);
    };
    model.on("msg:custom", listen);
    setTimeout(() => reject(new Error("The kernel did not answer.")), PATIENCE_MS);
    model.send({ wanted });
  });
}
