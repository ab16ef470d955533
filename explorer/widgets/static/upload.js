// Sends files or pasted text to the kernel in pieces, each far below a websocket's message limit.

const PIECE = 1 << 20;

function render({ model, el }) {
  el.classList.add("aba-upload");
  el.innerHTML = `
    <label class="aba-drop"><b></b><br><span></span><input type="file"></label>
    <progress hidden aria-label="Uploading"></progress>
    <textarea rows="2" placeholder="or paste a column or a table" aria-label="Pasted readings"></textarea>
    <button class="jupyter-button"></button>`;
  const [zone, label, picker, progress, box, button] = el.querySelectorAll("label, span, input, progress, textarea, button");
  el.querySelector("b").textContent = model.get("invitation");
  button.textContent = model.get("action");
  if (!model.get("action")) for (const part of [box, button]) part.remove();

  picker.multiple = model.get("multiple");

  let current = null;
  async function sendPiece(upload, offset) {
    progress.hidden = offset >= upload.blob.size;
    if (progress.hidden && offset) return;
    progress.value = offset / (upload.blob.size || 1);
    const message = { id: upload.id, files: upload.files, size: upload.blob.size, offset };
    try {
      // Of a file that is too large, only the size is sent.
      const piece = upload.blob.slice(offset, upload.blob.size > model.get("limit") ? 0 : offset + PIECE);
      model.send(message, undefined, [await piece.arrayBuffer()]);
    } catch {
      model.send({ ...message, unreadable: true });
    }
  }
  function start(given) {
    const files = [...given].slice(0, picker.multiple ? undefined : 1);
    if (!files.length) return;
    current = { id: Math.random(), files: files.map((file) => [file.name, file.size]), blob: new Blob(files) };
    sendPiece(current, 0);
  }
  model.on("msg:custom", ({ id, received }) => {
    if (id !== current?.id) return;
    if (received === null) progress.hidden = true;
    else sendPiece(current, received);
  });

  picker.onchange = () => {
    start(picker.files);
    picker.value = ""; // so that the same file, once edited, can be chosen again
  };
  button.onclick = () => start([new File([box.value], "pasted text")]);
  box.onpaste = (event) => {
    const text = event.clipboardData.getData("text");
    if (text.length < 200000) return void setTimeout(button.onclick);
    event.preventDefault(); // a text box chokes on this much
    box.value = "";
    start([new File([text], "pasted text")]);
  };

  // The whole view takes a drop: a near miss would otherwise make the browser leave the page.
  const events = new AbortController();
  for (const type of ["dragover", "dragleave", "drop"]) {
    const handle = (event) => {
      if (!el.closest(".aba-view")?.contains(event.target) || !event.dataTransfer.types.includes("Files")) return;
      event.preventDefault();
      event.stopPropagation();
      zone.classList.toggle("aba-over", type === "dragover");
      if (type === "drop") start(event.dataTransfer.files);
    };
    document.addEventListener(type, handle, { capture: true, signal: events.signal });
  }

  label.textContent = `${picker.multiple ? "One or more, as text or workbooks" : "CSV, text or a workbook"}, up\u00a0to\u00a0${model.get("limit") >> 20}\u00a0MB`;
  return () => events.abort();
}

export default { render };
