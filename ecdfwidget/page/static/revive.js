// If a busy page keeps a widget's script from loading for 2 s, anywidget 0.11 still draws the
// widget but drops every later message, so it would go on showing an old verdict. Where that has
// happened, hand the messages to the ipywidgets class beneath and ask for the state again.

export async function reviveIfDeaf(model) {
  const jupyterModel = await model.widget_manager?.get_model?.(model.get("_id"));
  if (!jupyterModel?._handle_comm_msg || !jupyterModel.comm) return; // another host
  try {
    await jupyterModel._handle_comm_msg({ content: { data: { method: "probe" } } });
  } catch {
    const beneath = Object.getPrototypeOf(jupyterModel.constructor).prototype;
    jupyterModel.comm.on_msg(beneath._handle_comm_msg.bind(jupyterModel));
    jupyterModel.comm.send({ method: "request_state" }, {});
  }
}
