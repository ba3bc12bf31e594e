import type { Node, NodeStatusFill, NodeStatusShape } from 'node-red';

interface Status {
  readonly fill: NodeStatusFill;
  readonly shape: NodeStatusShape;
  readonly text: string;
}

/** Every status goes to every open editor, so a busy node must not send one for each message. */
const MIN_INTERVAL_MS = 250;
const MAX_TEXT_LENGTH = 48;

/** A node's status, shown at once when it is quiet and at a limited rate when it is not. */
export class StatusLine {
  private wanted?: Status;
  private shown?: Status;
  private timer?: NodeJS.Timeout;
  private closed = false;

  constructor(private readonly node: Node) {}

  show(fill: NodeStatusFill, shape: NodeStatusShape, text: string): void {
    this.wanted = { fill, shape, text: text.length > MAX_TEXT_LENGTH ? `${text.slice(0, MAX_TEXT_LENGTH - 1)}…` : text };
    if (!this.timer) this.send();
  }

  close(): void {
    clearTimeout(this.timer);
    this.closed = true;
    this.node.status({});
  }

  private send(): void {
    const { wanted, shown } = this;
    this.timer = undefined;
    if (this.closed || !wanted || (wanted.text === shown?.text && wanted.fill === shown.fill && wanted.shape === shown.shape)) return;
    this.node.status((this.shown = wanted));
    this.timer = setTimeout(() => this.send(), MIN_INTERVAL_MS);
  }
}
