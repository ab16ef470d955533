// anywidget 0.11 needs these two functions, which the oldest browsers that we serve lack. No widget shows without them.
/* eslint-disable es-x/no-promise-withresolvers -- it is defined here */

Promise.withResolvers ??= function () {
  const parts = {};
  parts.promise = new this((resolve, reject) => Object.assign(parts, { resolve, reject }));
  return parts;
};

AbortSignal.any ??= function (signals) {
  const joint = new AbortController();
  for (const signal of signals) {
    if (signal.aborted) joint.abort(signal.reason);
    signal.addEventListener("abort", () => joint.abort(signal.reason), { signal: joint.signal });
  }
  return joint.signal;
};
