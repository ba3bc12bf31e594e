// Answers the sidebar.
import { isRecord } from '../../lib/settings/values';
import type { Monitor } from './monitor';
import { type Answer, type ListedChannel, MAX_LISTED, MAX_WATCHED, type Poll, type Watch } from './protocol';

function isWatch(watch: unknown): watch is Watch {
  return isRecord(watch) && typeof watch.monitor === 'string' && typeof watch.topic === 'string'
    && [watch.column, watch.sample].every((count) => count === undefined || Number.isSafeInteger(count));
}

export function isPoll(body: unknown): body is Poll {
  return isRecord(body) && typeof body.filter === 'string' && Array.isArray(body.watch) && body.watch.length <= MAX_WATCHED && body.watch.every(isWatch);
}

export function answer(monitors: ReadonlyMap<string, Monitor>, { filter, watch }: Poll): Answer {
  const wanted = filter.trim().toLowerCase();
  const passes = (text: string): boolean => !wanted || text.toLowerCase().includes(wanted);
  const channels: ListedChannel[] = [];
  let total = 0;
  for (const [id, monitor] of monitors) {
    const all = passes(monitor.name);
    for (const topic of monitor.topics()) {
      if ((all || passes(topic)) && ++total <= MAX_LISTED) channels.push({ monitor: id, monitorName: monitor.name, topic });
    }
  }
  return { monitors: monitors.size, total, channels, updates: watch.flatMap((each) => monitors.get(each.monitor)?.watch(each) ?? []) };
}
