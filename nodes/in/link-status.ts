import type { LinkReport } from '../../lib/link/receive/contract';
import type { StatusLine } from '../shared/status';

/** How long a passing fault stays in the status. */
const FAULT_MS = 5000;
const MAX_OFFLINE = 1024;

/** The status of radio-in: the worst thing that is true of its broker, its load, its gateways and its audio. */
export class LinkStatus {
  private broker?: string = 'connecting';
  private load?: string;
  private fault = { text: '', until: 0 };
  private readonly offline = new Set<string>();

  constructor(private readonly line: StatusLine) {
    this.show(0);
  }

  note(channel: string | undefined, report: LinkReport): void {
    if (report.type === 'broker') {
      this.broker = report.reason && `${report.state}: ${report.reason}`;
      if (report.state === 'disconnected') this.offline.clear();
    } else if (report.type === 'load') {
      this.load = report.state === 'normal' ? undefined : `${report.state}: carrying ${report.limit}`;
    } else if (report.type === 'gateway' && channel) {
      if (report.state === 'online') this.offline.delete(channel);
      else if (this.offline.size < MAX_OFFLINE) this.offline.add(channel);
    } else if (report.state === 'damaged') {
      this.fault = { text: `${channel}: ${report.reason ? 'malformed' : 'damaged'} audio`, until: performance.now() + FAULT_MS };
    }
  }

  show(flowing: number): void {
    const { line, broker, load, fault, offline } = this;
    const audio = flowing ? `${flowing} channel${flowing > 1 ? 's' : ''}` : 'no data';
    if (broker) line.show(broker === 'connecting' ? 'yellow' : 'red', 'ring', broker);
    else if (load) line.show('red', 'dot', load);
    else if (performance.now() < fault.until) line.show('yellow', 'dot', fault.text);
    else if (offline.size) line.show('yellow', 'ring', `${audio} · ${offline.size > 1 ? offline.size : [...offline][0]} offline`);
    else line.show('green', flowing ? 'dot' : 'ring', flowing ? audio : 'connected · no data');
  }
}
