import type { DtmfCommandEvent, DtmfEvent } from './event';
import type { DtmfDecodeSettings } from './fields';
import { MAX_KEYS } from './table';

/** Gathers keys into commands. Times are seconds of the stream. */
export class CommandGatherer {
  private code = '';
  private start = 0;
  private lastHeard = 0;

  constructor(private readonly settings: Pick<DtmfDecodeSettings, 'terminator' | 'timeoutSeconds'>) {}

  key({ digit, start, at }: DtmfEvent): DtmfCommandEvent | undefined {
    if (!this.code) this.start = start;
    this.lastHeard = at;
    if (digit === this.settings.terminator) return this.finish('terminator', at);
    if (this.code.length <= MAX_KEYS) this.code += digit;
    return undefined;
  }

  /** Time has passed. `heardUntil` is when a key was last down, if that is known. */
  advance(at: number, heardUntil = this.lastHeard): DtmfCommandEvent | undefined {
    return at - heardUntil >= this.settings.timeoutSeconds ? this.finish('timeout', at) : undefined;
  }

  end(at: number): DtmfCommandEvent | undefined {
    return this.finish('end', at);
  }

  private finish(reason: DtmfCommandEvent['reason'], at: number): DtmfCommandEvent | undefined {
    const { code, start } = this;
    this.code = '';
    // A terminator alone is a command, since repeaters use it to hang up. Part of an overlong one would be a wrong one.
    if ((!code && reason !== 'terminator') || code.length > MAX_KEYS) return undefined;
    return { type: 'dtmf-command', code, reason, at, start };
  }
}
