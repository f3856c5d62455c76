import { constants } from 'node:fs';
import { type FileHandle, open } from 'node:fs/promises';
import { parseHeader, type RrdHeader } from './header';
import { RrdFormatError } from './rrd.error';

/** Each call to the file system costs more than copying this much, which is often all that is needed. */
const START_SIZE = 32 * 1024;

async function readUpTo(handle: FileHandle, position: number, length: number): Promise<DataView> {
  const bytes = Buffer.allocUnsafeSlow(length);
  const { bytesRead } = await handle.read(bytes, 0, length, position);
  return new DataView(bytes.buffer, 0, bytesRead);
}

/** An RRD file that is read without blocking the thread. */
export class OpenFile {
  private constructor(
    private readonly handle: FileHandle,
    private start: DataView = new DataView(new ArrayBuffer(0)),
  ) {}

  static async open(path: string): Promise<OpenFile> {
    // Without O_NONBLOCK, opening a named pipe would wait for a writer.
    return new OpenFile(await open(path, constants.O_RDONLY | constants.O_NONBLOCK));
  }

  /** The parser does not wait for bytes, so it starts again whenever it wanted more than it got. */
  async header(): Promise<RrdHeader> {
    this.start = await readUpTo(this.handle, 0, START_SIZE);
    const size = this.start.byteLength < START_SIZE ? this.start.byteLength : (await this.handle.stat()).size;
    for (let wanted = 0; ; this.start = await this.read(0, wanted)) {
      try {
        return parseHeader({ size, read: (length) => ((wanted = Math.min(length, size)), this.start) });
      } catch (error) {
        if (wanted <= this.start.byteLength) throw error;
      }
    }
  }

  async read(position: number, length: number): Promise<DataView> {
    if (position + length <= this.start.byteLength) return new DataView(this.start.buffer, position, length);
    const view = await readUpTo(this.handle, position, length);
    if (view.byteLength < length) throw new RrdFormatError('the file is cut short');
    return view;
  }

  close(): Promise<void> {
    return this.handle.close();
  }
}
