"""Validates the notebooks that it is given, and tries the kernel graunt through Jupyter's own client."""

import json
import sys

import nbformat
from jupyter_client.manager import start_new_kernel

for path in sys.argv[1:]:
    with open(path, encoding="utf-8") as file:
        errors = list(nbformat.validator.iter_validate(json.load(file)))
    assert not errors, (path, errors)

PATIENCE = 600
manager, client = start_new_kernel(kernel_name="graunt")
try:
    completed = client.complete("nb.Sh", reply=True, timeout=PATIENCE)["content"]
    assert (completed["matches"], completed["cursor_start"]) == (["Show"], 3), completed

    inspected = client.inspect("nb.Show", reply=True, timeout=PATIENCE)["content"]
    assert "Show displays each value" in inspected["data"]["text/plain"], inspected

    texts = []
    client.execute_interactive(
        '%%\nfor i := range 400000 { fmt.Println(i, strings.Repeat("x", 50)) }\nfmt.Println("LAST")',
        output_hook=lambda message: texts.append(message["content"].get("text", "")),
        timeout=PATIENCE,
    )
    text = "".join(texts)
    assert "is cut here" in text and text.endswith("LAST\n"), text[-200:]
finally:
    manager.shutdown_kernel()
