// What a page can learn from the server that it came from.
/* exported askAfterKernel, notebookFolder, pageConfig, withinServer, xsrfToken */

function pageConfig() {
  return JSON.parse(document.getElementById("jupyter-config-data")?.textContent ?? "{}");
}

// A path without the server's own prefix, such as /user/NAME/. Counting its parts is safe however a name is escaped.
function withinServer(path) {
  const depth = (pageConfig().baseUrl ?? "/").split("/").length - 1;
  return path.split("/").slice(depth).join("/");
}

// The folder of the notebook that JupyterLab or Notebook is showing, as it is written in an address.
function notebookFolder() {
  return withinServer(location.pathname).match(/(?:^notebooks|\btree)\/(.*\/)?[^/]*$/)?.[1] ?? "";
}

function xsrfToken() {
  return document.cookie.match(/\b_xsrf=([^;]*)/)?.[1] ?? "";
}

// Asks the server, which does not wake the kernel. `gone` is "kernel", "server", or "" if neither is known to be.
async function askAfterKernel() {
  const { baseUrl, kernelId } = pageConfig();
  const headers = { "X-XSRFToken": xsrfToken() }; // JupyterHub refuses even a GET without it
  const reply = await fetch(`${baseUrl}api/kernels/${kernelId}?no_track_activity=1`, { headers }).catch(() => null);
  if (!reply) return { gone: "server" };
  // A redirect is the hub's answer for a user whose server is not running.
  if (reply.redirected && new URL(reply.url).pathname.includes("/hub/user/")) return { gone: "server" };
  // A refusal, as when a login has expired, says nothing of the kernel.
  if ([401, 403, 429].includes(reply.status)) return { gone: "" };
  // Whatever stands in for a server that has ended, such as Binder's proxy, does not answer in JSON.
  const answer = await reply.json().catch(() => null);
  if (answer && reply.ok) return { gone: "", connections: answer.connections };
  return { gone: answer && reply.status === 404 ? "kernel" : "server" };
}
