import type { ByteReader, ByteWriter } from './bytes.js';

/** Thrown to give up on columns for a whole batch. */
export const NOT_A_TREE = new RangeError('The batch is cyclic, heavily shared or very deep.');

export interface ColumnWriter {
  readonly out: ByteWriter;
  /** Writes a column that lies inside the one being written. */
  nested(values: readonly unknown[]): void;
}

export interface ColumnReader {
  readonly input: ByteReader;
  nested(count: number): ArrayLike<unknown>;
}

/** One way to lay out the values that a field takes across a batch. */
export interface ColumnLayout {
  /** Returns the step that writes `values`, or undefined if one of them does not suit this layout. */
  writerFor(values: readonly unknown[]): ((writer: ColumnWriter) => void) | undefined;
  read(reader: ColumnReader, count: number): ArrayLike<unknown>;
}

export type WriteStep = ReturnType<ColumnLayout['writerFor']>;
