import { type Answer, type ChannelId, MAX_WATCHED, POLL_PATH, type Poll } from '../protocol';
import { Card } from './card';
import { Speaker } from './speaker';
import { STYLE } from './style';

const POLL_MS = 120;
const IDLE_POLL_MS = 1000;
const TIMEOUT_MS = 10_000;

/** With more channels than this, the filter is worth its room. */
const FILTER_FROM = 5;

const keyOf = ({ monitor, topic }: ChannelId): string => JSON.stringify([monitor, topic]);

function noticeFor({ monitors, total, channels }: Answer, filter: string): string {
  if (!monitors) return 'Wire audio and IRQs to a monitor node and deploy, to see its channels here.';
  if (!total) return filter ? 'No channel matches.' : 'Nothing has reached a monitor node yet.';
  return total > channels.length ? `Showing ${channels.length} of ${total} channels. Filter to find the others.` : '';
}

/** The list of channels. It asks for those in view, and for nothing at all while it is hidden. */
export class Sidebar {
  private readonly filter = $('<input type="text" placeholder="Filter channels" aria-label="Filter channels">').hide();
  private readonly notice = $('<p class="radio-monitor-notice" role="status">');
  private readonly list = $('<div class="radio-monitor-list">');
  readonly element = $('<div class="radio-monitor">').append(STYLE, this.filter, this.notice, this.list);
  private readonly cards = new Map<string, Card>();
  private readonly speaker = new Speaker();
  private readonly closing = new AbortController();
  private readonly observer = new ResizeObserver(() => void this.run());
  private running = false;

  constructor() {
    this.observer.observe(this.element[0]);
    document.addEventListener('visibilitychange', () => void this.run(), { signal: this.closing.signal });
  }

  close(): void {
    this.closing.abort();
    this.observer.disconnect();
  }

  private get showing(): boolean {
    return !this.closing.signal.aborted && !document.hidden && this.element[0].offsetWidth > 0;
  }

  private async run(): Promise<void> {
    if (this.running) return;
    this.running = true;
    while (this.showing) {
      const busy = await this.poll();
      await new Promise((resolve) => setTimeout(resolve, busy ? POLL_MS : IDLE_POLL_MS));
    }
    this.running = false;
  }

  private watched(): Card[] {
    const frame = this.list[0].getBoundingClientRect();
    const inView = (card: Card): boolean => {
      const { top, bottom } = card.element[0].getBoundingClientRect();
      return bottom > frame.top && top < frame.bottom;
    };
    const cards = [...this.cards.values()];
    return [...cards.filter((card) => card.listening), ...cards.filter((card) => !card.listening && inView(card))].slice(0, MAX_WATCHED);
  }

  /** Resolves to whether there is anything to watch. */
  private async poll(): Promise<boolean> {
    const poll: Poll = { filter: String(this.filter.val()), watch: this.watched().map((card) => card.watch()) };
    let answer: Answer;
    try {
      answer = await $.ajax({ url: POLL_PATH, method: 'POST', contentType: 'application/json', data: JSON.stringify(poll), timeout: TIMEOUT_MS });
    } catch (error) {
      const refused = (error as JQuery.jqXHR).status === 401;
      this.notice.text(refused ? 'Watching channels needs the permission radio-monitor.read.' : 'Node-RED is not answering.');
      for (const card of this.cards.values()) card.showLevel(undefined);
      return false;
    }
    this.notice.text(noticeFor(answer, poll.filter));
    this.filter.toggle(Boolean(poll.filter) || answer.total >= FILTER_FROM || this.filter.is(':focus'));
    this.arrange(answer);
    for (const update of answer.updates) this.cards.get(keyOf(update))?.update(update);
    return this.cards.size > 0;
  }

  /** Cards that stay are not moved, which would lose their focus and scrolling. */
  private arrange({ channels }: Answer): void {
    const listed = new Set(channels.map(keyOf));
    for (const [key, card] of this.cards) {
      if (listed.has(key)) continue;
      card.remove();
      this.cards.delete(key);
    }
    let previous: Card | undefined;
    for (const channel of channels) {
      let card = this.cards.get(keyOf(channel));
      if (!card) {
        this.cards.set(keyOf(channel), (card = new Card(channel, this.speaker)));
        if (previous) previous.element.after(card.element);
        else this.list.prepend(card.element);
      }
      card.showMonitor(channel.monitorName);
      previous = card;
    }
  }
}
