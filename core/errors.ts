/** A user's mistake. The message names the cause and the remedy; commands print it without a stack. */
export class InputError extends Error {
  override readonly name: string = 'InputError';
}

/** Why a command aborts its operation: the user or the system asked it to stop. */
export class Interrupted extends Error {
  constructor(
    message: string,
    readonly signalName?: NodeJS.Signals,
  ) {
    super(message);
  }
}

export function errorCode(error: unknown): string | undefined {
  return (error as NodeJS.ErrnoException | undefined)?.code;
}

export function isDiskFull(error: unknown): boolean {
  return ['ENOSPC', 'EDQUOT', 'EFBIG'].includes(errorCode(error) ?? '');
}

/** `name` is the flag or the Spark setting that the value came from. */
export function checkCount(value: number | undefined, name: string, most: number, least: number = 1): void {
  if (value === undefined || (Number.isInteger(value) && value >= least && value <= most)) return;
  throw new InputError(`${name} must be a whole number from ${least} to ${most}.`);
}
