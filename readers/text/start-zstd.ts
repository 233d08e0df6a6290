const NO_ADDRESS_SPACE =
  'Cannot unpack zstd data: its decoder reserves about 10 GiB of address space, and this process has a lower limit ' +
  '(ulimit -v). Set NODE_OPTIONS=--disable-wasm-trap-handler, with which it reserves far less, or raise the limit.';

/** Starts a decoder of zstddec, which is WebAssembly. */
export async function startZstd(decoder: { init(): Promise<unknown> }): Promise<void> {
  // Where there is a `fetch`, the library loads its embedded code through it. Node's HTTP parser is WebAssembly too,
  // and if that cannot start, it ends the process with an error that nobody can catch.
  const { fetch } = globalThis;
  let started: Promise<unknown>;
  try {
    Object.assign(globalThis, { fetch: undefined });
    started = decoder.init();
  } finally {
    Object.assign(globalThis, { fetch });
  }
  await started.catch((cause: unknown): never => {
    throw cause instanceof RangeError ? new Error(NO_ADDRESS_SPACE, { cause }) : cause;
  });
}
