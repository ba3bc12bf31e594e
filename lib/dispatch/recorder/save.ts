import { randomBytes } from 'node:crypto';
import { access, mkdir, open, rename, rm } from 'node:fs/promises';
import { join } from 'node:path';

/** Two of these and the time stay under the 255 bytes of a file name, even in four-byte letters. */
const MAX_WORD_LETTERS = 25;

/** Names that are being written, and so do not exist yet. */
const claimed = new Set<string>();

/** Only letters and digits survive, so a name can neither leave the folder nor mean anything to a shell. */
function safeWord(text: string): string {
  return [...text.normalize().replace(/[^\p{L}\p{N}]+/gu, '-')].slice(0, MAX_WORD_LETTERS).join('').replace(/^-|-$/g, '');
}

/** "2026-03-01T041500Z_fire_Station-1", which sorts by time. */
export function recordingName(time: Date, ...words: string[]): string {
  return [time.toISOString().replace(/:|\.\d+/g, ''), ...words.map(safeWord)].filter(Boolean).join('_');
}

async function claimPath(folder: string, name: string): Promise<string> {
  for (let copy = 1; ; copy++) {
    const path = join(folder, `${name}${copy > 1 ? `_${copy}` : ''}.wav`);
    if (claimed.has(path)) continue;
    claimed.add(path);
    if (await access(path).then(() => false, () => true)) return path;
    claimed.delete(path);
  }
}

/** The file appears whole or not at all, and never in place of another. Resolves to its path. */
export async function saveWav(folder: string, name: string, wav: Buffer): Promise<string> {
  await mkdir(folder, { recursive: true });
  const path = await claimPath(folder, name);
  const partial = join(folder, `.${randomBytes(8).toString('hex')}.part`);
  try {
    const file = await open(partial, 'wx');
    await file.writeFile(wav).then(() => file.sync()).finally(() => file.close());
    await rename(partial, path);
    return path;
  } finally {
    claimed.delete(path);
    await rm(partial, { force: true });
  }
}
