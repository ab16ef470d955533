// Keeps the title in sight until the first view is drawn, and says so if the page fails to open.
/* global askAfterKernel, pageConfig, xsrfToken */

{
  const opening = document.getElementById("aba-opening");
  const status = opening.querySelector("[role]");
  document.body.append(opening); // out of the cells, which Voilà hides until they are all there

  // A theme that the address names goes along to the next page.
  const theme = new URLSearchParams(location.search).get("theme");
  function passTheme({ target }) {
    const link = target.closest?.("a[href]");
    if (!theme || link?.origin !== location.origin || !link.pathname.endsWith(".ipynb")) return;
    link.search = new URLSearchParams({ ...Object.fromEntries(new URLSearchParams(link.search)), theme });
  }
  for (const type of ["focusin", "pointerdown"]) addEventListener(type, passTheme);

  function fail(cause) {
    status.setAttribute("role", "alert");
    status.textContent = `This page could not open: ${cause} Reload it; if that fails too, the server's log says more.`;
  }
  setTimeout(() => {
    if (status.getAttribute("role") === "status") status.textContent = "The computer behind this page is busy. Still starting…";
  }, 15000);

  // Voilà stops the kernel of a closing page, but only once the page has fully loaded, and not on every phone.
  addEventListener("pagehide", () => {
    const { baseUrl, kernelId } = pageConfig();
    const form = new URLSearchParams({ _xsrf: xsrfToken() });
    if (kernelId && !isStopped) navigator.sendBeacon(`${baseUrl}voila/api/shutdown/${kernelId}`, form);
  });
  let isStopped = false;
  addEventListener("beforeunload", () => (isStopped = !opening.isConnected));

  addEventListener("DOMContentLoaded", () => {
    const outputs = [...document.querySelectorAll('script[type="application/vnd.voila.cell-output+json"]')];
    if (!document.querySelector('script[src$="/voila.js"]')) return fail("the server did not finish it.");
    if (document.querySelector('[data-mime-type="application/vnd.jupyter.stderr"]')) return fail("its Python code failed.");
    if (!outputs.some((output) => output.textContent.includes("widget-view+json"))) return opening.remove();

    let unconnected = 0;
    const asking = setInterval(async () => {
      const { gone, connections } = await askAfterKernel();
      if (gone) return fail("its Python kernel or its server has stopped.");
      unconnected = connections === 0 ? unconnected + 1 : 0;
      if (unconnected > 9) fail("it has no connection to its Python kernel. A proxy may be blocking websockets.");
    }, 3000);
    const watching = new MutationObserver(() => {
      const hasText = !document.getElementById("loading") && document.querySelector(".jp-RenderedMarkdown");
      opening.classList.toggle("aba-beside-text", Boolean(hasText));
      if (!document.querySelector("#rendered_cells .jupyter-widgets")) return;
      watching.disconnect();
      clearInterval(asking);
      opening.remove();
    });
    watching.observe(document.body, { childList: true, subtree: true });
  });
}
