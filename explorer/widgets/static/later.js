// Holds the place of a figure that the kernel has yet to make. The figures are asked for one at a time, from the top,
// and only while the kernel has nothing to do for those that are there.

const LOOK_EVERY = 50; // milliseconds

function render({ model, el }) {
  el.classList.add("aba-later");
  el.style.height = "320px";
  const waiting = setInterval(() => {
    const isCalm = document.querySelector(".aba-board") && !document.querySelector('.aba-board[aria-busy="true"]');
    if (!isCalm || document.querySelector(".aba-later") !== el) return;
    clearInterval(waiting);
    model.send({});
  }, LOOK_EVERY);
  return () => clearInterval(waiting);
}

export default { render };
