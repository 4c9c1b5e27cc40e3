function ignore() {}

/** For `writeJob`, in a test that looks only at the files. */
export const QUIET_CALLER = {
  onWarning: ignore,
  onWritten: ignore,
  onInterrupt: () => ignore,
  onTerminal: (sink: any) => sink,
  spell: () => () => undefined,
}
