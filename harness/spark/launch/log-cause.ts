export interface LogCause {
  outOfMemory: boolean;
  /** One line. */
  message: string;
}

const LONGEST_MESSAGE = 400;
const OUT_OF_MEMORY = [
  /\b(?:java\.lang\.|Spark)OutOfMemoryError\b.*/,
  /^MemoryError\b.*/m,
  /Container killed .*exceeding (?:physical )?memory limits.*/,
  /\bOOMKilled\b.*/,
  // Spark's executors leave with this code when they run out of heap.
  /(?:exited with code|exit code:?) 52\b.*/,
];
const JAVA_EXCEPTION =
  /^(?:Exception in thread "[^"]*" |Caused by: |: )?((?:[a-z]\w*\.)+[\w$]*(?:Exception|Error)\b.*)/;
const PYTHON_EXCEPTION = /^(?:\w+\.)*[A-Z]\w*(?:Error|Exception)(?::.*)?$/;
const LOGGED_ERROR = /(?:^Error:? |\bERROR )(.*)/;
/** These say that something failed, and leave the reason to another line. */
const WRAPPERS = /Py4JJavaError|PythonException: Traceback|Exception thrown in awaitResult|InvocationTargetException/;

function oneLine(text: string): string {
  const line = text.trim();
  return line.length > LONGEST_MESSAGE ? `${line.slice(0, LONGEST_MESSAGE)}…` : line;
}

function lastMatch(lines: string[], pattern: RegExp): string | undefined {
  const match = pattern.exec(lines.findLast((line) => pattern.test(line)) ?? '');
  return match?.[1] ?? match?.[0];
}

/** The one line of a failed application's output that says why it failed. */
export function causeFromLog(text: string): LogCause {
  // The JVM's options are echoed in logs, and some of them have the error's name in theirs.
  const log = text.replace(/-XX:\S*OutOfMemoryError\S*/g, '');
  for (const pattern of OUT_OF_MEMORY) {
    const match = pattern.exec(log);
    if (match) return { outOfMemory: true, message: oneLine(match[0]) };
  }
  const lines = log.split(/\r?\n/).filter((line) => line.trim() !== '' && !WRAPPERS.test(line));
  // What follows the driver's own exception is the noise of shutting down.
  const fatal = lines.findIndex((line) => line.startsWith('Exception in thread "main"'));
  const noise = lines.findIndex((line, index) => fatal >= 0 && index > fatal && /^\d\d\/\d\d\/\d\d /.test(line));
  const told = noise < 0 ? lines : lines.slice(0, noise);
  const python = told.filter((line) => !/^(?:java|javax|org|scala|com|io)\./.test(line));
  const message =
    lastMatch(python, PYTHON_EXCEPTION) ??
    lastMatch(told, JAVA_EXCEPTION) ??
    lastMatch(told, LOGGED_ERROR) ??
    told.findLast((line) => !/\b(?:INFO|WARN) /.test(line)) ??
    'Its log gives no cause.';
  return { outOfMemory: false, message: oneLine(message) };
}
