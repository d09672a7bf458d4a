import re
from collections import Counter

from ecdfwidget.page import sources


def test_the_files_join_into_one_module_without_a_clash_of_names():
    script = sources.script()
    assert re.findall(r"^(?:import|export) .*", script, re.MULTILINE) == [
        "export default { initialize, render };"
    ]
    names = re.findall(r"^(?:async )?(?:function|class|const|let) (\w+)", script, re.MULTILINE)
    assert Counter(names).most_common(1)[0][1] == 1
