/** For `expect.poll`, where a peer acts in its own time and tells the test nothing. */
export const PATIENTLY = { timeout: 20_000, interval: 10 };
