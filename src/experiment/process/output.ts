/** Collects a process's output as it comes, so that the process never waits on a full pipe. */
export class Output {
  /** Settles when the stream has ended or was closed. */
  readonly ended: Promise<void>;
  readonly #reader: ReadableStreamDefaultReader<Uint8Array>;

  constructor(stream: ReadableStream<Uint8Array>, onText: (text: string) => void) {
    this.#reader = stream.getReader();
    this.ended = this.#pump(onText);
  }

  /** Reads what is left once the process has gone. Something that it started may keep the pipe open for ever. */
  async drain(): Promise<void> {
    const timer = setTimeout(() => this.#reader.cancel().catch(() => {}), 1000);
    await this.ended;
    clearTimeout(timer);
  }

  async #pump(onText: (text: string) => void): Promise<void> {
    const decoder = new TextDecoder();
    while (true) {
      const { value } = await this.#reader.read().catch(() => ({ value: undefined }));
      if (value === undefined) return;
      onText(decoder.decode(value, { stream: true }));
    }
  }
}

/** Cuts a text that comes in pieces into lines. */
export class LineSplitter {
  #rest = "";

  /** The lines that this piece completes. */
  push(piece: string): string[] {
    const lines = piece.split("\n");
    lines[0] = this.#rest + lines[0];
    this.#rest = lines.pop()!;
    return lines;
  }
}

/** How a process ended, as in "it exited with code 3". */
export function endOf({ code, signal }: Deno.CommandStatus): string {
  return signal === null ? `it exited with code ${code}` : `it was killed by ${signal}`;
}
