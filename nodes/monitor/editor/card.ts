import { clamp } from '../../../lib/dsp/statistics';
import type { ChannelId, LoggedEvent, TraceUpdate, Update, Watch } from '../protocol';
import type { Source, Speaker } from './speaker';
import { Waterfall } from './waterfall';

/** The left end of the level meter. */
const METER_FLOOR_DB = -70;

const bytesOf = (base64: string): Uint8Array => Uint8Array.from(atob(base64), (character) => character.charCodeAt(0));

function toggle(icon: string, label: string, onClick: () => void): JQuery {
  return $('<button type="button" class="red-ui-button red-ui-button-small" aria-pressed="false">')
    .attr({ title: label, 'aria-label': label }).append($('<i>').addClass(`fa fa-${icon}`)).on('click', onClick);
}

/** One channel: its name, level, waterfall and events. Everything from a message is set as text. */
export class Card implements Source {
  private readonly monitorName = $('<span class="radio-monitor-owner">');
  private readonly meter = $('<div>');
  private readonly level = $('<span class="radio-monitor-level">');
  private readonly events = $('<ol class="radio-monitor-events">');
  private readonly hold = toggle('pause', 'Hold', () => this.waterfall.hold(!this.waterfall.held));
  private readonly listen = toggle('headphones', 'Listen', () => this.speaker.choose(this.listening ? undefined : this));
  private readonly waterfall = new Waterfall((held) => this.hold.attr('aria-pressed', String(held)));
  readonly element = $('<section class="radio-monitor-card">');
  private trace?: TraceUpdate;
  private revision?: string;

  constructor(private readonly channel: ChannelId, private readonly speaker: Speaker) {
    const title = $('<span class="radio-monitor-title">').attr('title', channel.topic)
      .append($('<b>').text(channel.topic || 'no topic'), this.monitorName);
    const header = $('<header>').append(title, this.level, $('<div class="radio-monitor-meter">').append(this.meter), this.hold, this.listen);
    this.element.append(header, this.waterfall.element, this.events);
  }

  get listening(): boolean {
    return this.speaker.source === this;
  }

  watch(): Watch {
    const { channel: { monitor, topic }, trace, revision } = this;
    return { monitor, topic, trace: trace?.id, column: trace?.column, sample: trace?.sample, revision, listen: this.listening };
  }

  update({ trace, revision, events }: Update): void {
    this.revision = revision;
    this.trace = trace;
    if (events) this.events.empty().append(events.map((event) => this.row(event)));
    this.showLevel(trace);
    if (!trace) this.level.text('too many in view');
    this.waterfall.update(trace && { id: trace.id, end: trace.column, bytes: bytesOf(trace.columns) }, events);
    if (trace?.sound && this.listening) this.speaker.play(bytesOf(trace.sound));
  }

  showMonitor(name: string): void {
    if (this.monitorName.text() !== name) this.monitorName.text(name);
  }

  showLevel(trace: TraceUpdate | undefined): void {
    const { levelDb, clipping = false } = trace ?? {};
    const reading = levelDb === undefined ? 'no data' : levelDb < METER_FLOOR_DB ? 'silence' : `${Math.round(levelDb)} dB`;
    this.level.text(clipping ? 'clipping' : reading);
    this.element.toggleClass('radio-monitor-clipping', clipping);
    this.meter.css('width', `${100 * clamp(1 - (levelDb ?? METER_FLOOR_DB) / METER_FLOOR_DB, 0, 1)}%`);
  }

  showListening(on: boolean): void {
    this.listen.attr('aria-pressed', String(on));
  }

  remove(): void {
    if (this.listening) this.speaker.choose(undefined);
    this.element.remove();
  }

  private row(event: LoggedEvent): JQuery {
    const { type, text, name = '', detail, time } = event;
    return $('<li>').attr('title', [type, text, name, detail].filter(Boolean).join(' · ')).on('click', () => this.waterfall.reveal(event)).append(
      $('<time>').text(new Date(time).toLocaleTimeString([], { hourCycle: 'h23' })),
      $('<span>').text(type), $('<b>').text(text), $('<em>').text(name), $('<span>').text(detail),
    );
  }
}
