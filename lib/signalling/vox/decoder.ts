import { IirFilter } from '../../dsp/biquad';
import { type Decoder, NO_EVENTS, msToSamples } from '../../dsp/blocks';
import { Blocker } from '../../dsp/buffers';
import { VOICE_HIGH_PASS } from '../../dsp/elliptic';
import { dbToAmplitude, levelOf } from '../../dsp/levels';
import { readSettings } from '../../settings/fields';
import type { VoxEvent } from './event';
import { VOX_FIELDS, type VoxSettings } from './fields';
import { toCounts } from './level-monitor';
import { VoxSwitch } from './switch';

/** About one pitch period of a low voice, so that a vowel reads as a steady level. */
const BLOCK_SAMPLES = msToSamples(10);

const DEFAULTS = readSettings(VOX_FIELDS);

/** Tells sound from silence by its level, leaving out DC. */
export class VoxDecoder implements Decoder<VoxEvent> {
  private readonly settings: VoxSettings;
  private readonly switch: VoxSwitch;
  private readonly highPass?: IirFilter;
  private readonly blocker = new Blocker(BLOCK_SAMPLES, (block) => this.measure(block));
  private events: readonly VoxEvent[] = NO_EVENTS;
  private position = 0;

  constructor(settings: Partial<VoxSettings> = {}) {
    this.settings = { ...DEFAULTS, ...settings };
    this.switch = new VoxSwitch(this.settings);
    if (settings.voiceOnly) this.highPass = new IirFilter(VOICE_HIGH_PASS);
  }

  get on(): boolean {
    return this.switch.on;
  }

  push(samples: Float32Array): readonly VoxEvent[] {
    this.events = NO_EVENTS;
    this.blocker.push(samples);
    return this.events;
  }

  end(): readonly VoxEvent[] {
    const event = this.switch.end(this.position + this.blocker.drain().length);
    return event ? [event] : NO_EVENTS;
  }

  private measure(block: Float32Array): void {
    const levelDb = levelOf(this.highPass?.process(block) ?? block);
    this.switch.read(this.settings.unit === 'db' ? levelDb : toCounts(dbToAmplitude(levelDb)), this.position);
    const event = this.switch.advance((this.position += block.length));
    if (event) this.events = [...this.events, event];
  }
}
