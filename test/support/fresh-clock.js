// A fake clock starts at 0. In a process that earlier files have used, the step to or from it would be minutes long.
const sinceStart = Object.getPrototypeOf(performance).now.bind(performance);
const origin = sinceStart();
performance.now = () => sinceStart() - origin;
