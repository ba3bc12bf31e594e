import { CORE_RATE, type Decoder, NO_EVENTS } from '../../dsp/blocks';
import { roundTo } from '../../dsp/levels';
import { toSeconds } from '../event';
import { CommandGatherer } from './commands';
import type { DtmfCommandEvent, DtmfEvent } from './event';
import type { DtmfDecodeSettings } from './fields';
import { type Press, PressFinder } from './presses';

type KeyEvent = DtmfEvent | DtmfCommandEvent;

export class DtmfDecoder implements Decoder<KeyEvent> {
  private readonly finder: PressFinder;
  private readonly commands?: CommandGatherer;
  private readonly events: KeyEvent[] = [];

  constructor(settings: DtmfDecodeSettings) {
    const commands = (this.commands = settings.commands ? new CommandGatherer(settings) : undefined);
    this.finder = new PressFinder(settings, {
      pressed: (press) => this.report(press),
      advanced: commands && (() => this.add(commands.advance(this.now, (this.finder.recent[0]?.end ?? 0) / CORE_RATE))),
    });
  }

  push(samples: Float32Array): readonly KeyEvent[] {
    this.finder.push(samples);
    return this.takeEvents();
  }

  markLost(count: number): void {
    this.finder.markLost(count);
  }

  end(): readonly KeyEvent[] {
    this.finder.end();
    this.add(this.commands?.end(this.now));
    return this.takeEvents();
  }

  /** The silence that follows the end of a stream takes no time. */
  private get now(): number {
    return toSeconds(Math.min(this.finder.position, this.finder.consumed));
  }

  private report({ seen, start }: Press): void {
    const event: DtmfEvent = {
      type: 'dtmf', digit: seen.key, at: this.now, start: toSeconds(start), levelDb: roundTo(seen.levelDb, 1), snrDb: roundTo(seen.snrDb, 1),
    };
    this.add(event);
    this.add(this.commands?.key(event));
  }

  private add(event: KeyEvent | undefined): void {
    if (event) this.events.push(event);
  }

  private takeEvents(): readonly KeyEvent[] {
    return this.events.length ? this.events.splice(0) : NO_EVENTS;
  }
}
