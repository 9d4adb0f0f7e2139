// The SPARQL editor runs on Control+Enter, and opens at the place of an error.

export function enhanceEditor(editor) {
  editor.onkeydown = (event) => {
    if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) editor.form.requestSubmit();
  };
  const fault = document.querySelector("[data-line]")?.dataset;
  if (!fault) return;
  const before = editor.value.split("\n").slice(0, fault.line - 1);
  const place = before.join("\n").length + Math.min(before.length, 1) + (fault.column - 1);
  editor.setSelectionRange(place, place + 1);
  addEventListener("load", () => setTimeout(() => editor.focus({ preventScroll: true })));
}
