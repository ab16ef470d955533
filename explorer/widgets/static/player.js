// Plays a film on the bench. The kernel works out every shot at once, when the first is wanted.
/* global setText */
/* exported makePlayer */

// In milliseconds.
const WHOLE_RUN = 9600; // at most
const SLOWEST_BEAT = 800; // for one reading
const SHORTEST_SWAP = 60; // a quicker arc could not be seen
const CALM_BEAT = 500; // between pictures, for those who ask for less motion

// `ask` fetches the shots, and `showShot` shows one, or with null what the board itself holds.
function makePlayer(bench, ask, showShot) {
  let film = null;
  let place = null; // the readings taken so far, or null at rest
  let isPlaying = false;
  let turn = 0; // whatever is under way gives up when this changes
  const isCalm = () => matchMedia("(prefers-reduced-motion: reduce)").matches;
  const until = (time) => new Promise((done) => setTimeout(done, time - performance.now()));

  function setPlaying(playing) {
    isPlaying = playing;
    setText(bench.play, playing ? "Pause" : "Play");
    return ++turn;
  }
  function rest() {
    const hasMoved = isPlaying || place !== null;
    place = null;
    setPlaying(false);
    if (hasMoved) showShot(null);
  }
  // The shots, or null if `mine` is no longer the turn, or the kernel has gone on to other settings.
  async function shotsFor(mine) {
    const { shots } = await (film ??= ask());
    if (!shots.length) film = null;
    if (mine === turn && !shots.length) rest();
    return mine === turn ? shots : null;
  }
  function go(shots, taken) {
    place = taken;
    if (taken === shots.length - 1) rest();
    else showShot(shots[taken]);
  }

  async function play() {
    const mine = setPlaying(true);
    let shots = await shotsFor(mine);
    if (!shots) return;
    go(shots, place ?? 0);
    const count = shots.length - 1;
    const beat = Math.min(SLOWEST_BEAT, WHOLE_RUN / count);
    const stride = isCalm() ? Math.ceil(CALM_BEAT / beat) | 1 : 1; // odd, so that the masses still take turns
    const start = performance.now() - place * beat;
    while (mine === turn) {
      const due = Math.floor((performance.now() - start) / beat); // a slow machine skips shots to keep time
      const next = Math.min(Math.max(place + stride, due), count);
      const swap = isCalm() || beat / 2 < SHORTEST_SWAP ? 0 : beat / 2;
      await until(start + next * beat - swap);
      if (mine !== turn) return;
      bench.load(shots[next].bench.mass, swap);
      await until(start + next * beat);
      shots = await shotsFor(mine);
      if (shots) go(shots, next);
    }
  }
  async function pause() {
    const shots = await shotsFor(setPlaying(false));
    if (shots && place !== null) go(shots, place); // the masses may be in mid-air
  }
  // The reading is taken at once, so that quick presses all count, and the masses catch up.
  async function step() {
    const shots = await shotsFor(isPlaying ? setPlaying(false) : turn);
    if (!shots) return;
    const next = (place ?? 0) + 1;
    const before = shots[next - 1].bench.mass;
    go(shots, next);
    if (isCalm()) return;
    bench.load(before);
    bench.load(shots[next].bench.mass, SLOWEST_BEAT / 3);
  }
  bench.play.onclick = () => (isPlaying ? pause() : play());
  bench.step.onclick = step;

  return {
    rest,
    // The board has new pictures. If they are only laid out anew, the film goes on from its place.
    renew(isSameRun) {
      film = null;
      if (!isSameRun) rest();
      else if (place !== null && !isPlaying) pause();
    },
  };
}
