// Files that are dropped or chosen go to the case's folder. The page then hears their names, old and new.
window.pipebed = {
  async send(files, place) {
    const names = [];
    for (const file of files) {
      try {
        const answer = await fetch(`/file?name=${encodeURIComponent(file.name)}`, { method: "PUT", body: file });
        if (answer.ok) names.push([file.name, await answer.text()]);
        else emitEvent("refused", await answer.text());
      } catch {
        emitEvent("refused", `${file.name} could not be read. Drop files, not a folder.`);
      }
    }
    if (names.length) emitEvent("dropped", { names, place: place ?? null });
  },
  choose(place) {
    const input = Object.assign(document.createElement("input"), { type: "file", multiple: true });
    input.onchange = () => this.send([...input.files], place);
    input.click();
  },
};

{
  const holdsFiles = (event) => event.dataTransfer?.types.includes("Files");
  const target = (event) => event.target.closest?.("[data-takes-file]");
  const mark = (element) => {
    document.querySelector(".dropping")?.classList.remove("dropping");
    element?.classList.add("dropping");
  };
  addEventListener("dragover", (event) => {
    if (!holdsFiles(event)) return;
    event.preventDefault();
    mark(target(event) ?? document.body);
  }, true);
  addEventListener("dragleave", (event) => event.relatedTarget || mark(null));
  addEventListener("drop", (event) => {
    if (!holdsFiles(event)) return;
    event.preventDefault();
    event.stopPropagation(); // or the text editor would insert the file
    mark(null);
    pipebed.send([...event.dataTransfer.files], target(event)?.dataset.takesFile);
  }, true);
  // The socket drops a message of a megabyte, and the page would then show a text that the case has not.
  addEventListener("paste", (event) => {
    if (new Blob([JSON.stringify(event.clipboardData.getData("text/plain"))]).size < 600_000) return;
    event.preventDefault();
    event.stopPropagation();
    emitEvent("refused", "Nothing was pasted: it is too long. Save it as a file, and drop that here.");
  }, true);
  addEventListener("keydown", (event) => {
    if (!(event.ctrlKey || event.metaKey) || event.key !== "s") return;
    event.preventDefault();
    emitEvent("save");
  });
}
