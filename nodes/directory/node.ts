import { randomUUID } from 'node:crypto';
import { describeAddress } from '../../lib/dispatch/book/addresses';
import { type Book, bookOf, listErrors } from '../../lib/dispatch/book/book';
import { followBookFile } from '../../lib/dispatch/book/file';
import { type Heard, beginsCall, timeOf } from '../../lib/dispatch/calls';
import { Directory, alertFor } from '../../lib/dispatch/directory/directory';
import { outgoingFor } from '../../lib/dispatch/directory/outgoing';
import { RepeatFilter } from '../../lib/dispatch/directory/repeats';
import { isRecord, quote, toText } from '../../lib/settings/values';
import { carriesAudio } from '../shared/carries-audio';
import { defineNode } from '../shared/define-node';
import { type Message, passedOn, topicOf } from '../shared/message';
import { form } from './form';

const ALERTS = 0;
const UNLISTED = 1;
const ENCODERS = 2;

const MAX_WARNINGS = 10;
const MAX_NAME_LENGTH = 1000;

export default defineNode(form, ({ settings, status, node, send }) => {
  const table = bookOf(settings.entries);
  const directory = new Directory(table.entries, settings.tolerancePercent);
  const repeats = new RepeatFilter(1000 * settings.windowSeconds);
  let file: Book | undefined;
  let fileFault = '';

  /** A fault in the book stays in sight until it is mended. */
  function show(fill: 'green' | 'grey' | 'blue', text: string): void {
    const fault = table.errors.length ? 'bad rows in table' : fileFault;
    if (fault) status.show('red', 'ring', `${fault} · ${text}`);
    else status.show(fill, fill === 'grey' ? 'ring' : 'dot', text);
  }

  function announce(book: Book, consequence: string): void {
    book.warnings.slice(0, MAX_WARNINGS).forEach((warning) => node.warn(warning));
    // With a message, so that a Catch node can tell somebody.
    if (book.errors.length) node.error(`${listErrors(book)}\n${consequence}`, {});
    const count = directory.entries.length;
    show('grey', `${count || 'no'} ${count === 1 ? 'entry' : 'entries'}`);
  }

  function load(book: Book): void {
    const keepsLast = book.errors.length > 0 && file !== undefined && (!file.errors.length || !book.entries.length);
    if (!keepsLast) file = book;
    directory.entries = [...table.entries, ...(file?.entries ?? [])];
    fileFault = book.errors.length ? 'bad file' : '';
    announce(book, keepsLast ? 'The last good book is still in use.' : `${book.entries.length} entries of the file are in use.`);
  }

  function hear(msg: Message, event: Heard): void {
    const { entries, code } = directory.lookUp(event, topicOf(msg));
    if (!entries.length) {
      if (beginsCall(event) && event.type !== 'dtmf') show('grey', 'unlisted call');
      return send(UNLISTED, { ...msg, payload: directory.unlisted(event) });
    }
    if (!beginsCall(event)) return;
    const time = timeOf(event) || Date.now();
    const fresh = entries.filter(({ name, address }) =>
      repeats.isNew(JSON.stringify([name, address.type, code ?? describeAddress(address)]), time));
    fresh.forEach((entry, i) => {
      // Whoever drops repeats by id must not drop the second crew.
      const payload = { ...alertFor(event, entry, entries), ...(i > 0 && { id: randomUUID() }) };
      send(ALERTS, { ...msg, ...(i > 0 && { _msgid: undefined }), payload });
    });
    if (fresh.length) show('green', fresh.length > 1 ? `${fresh[0].name} +${fresh.length - 1}` : fresh[0].name);
  }

  function call(msg: Message): void {
    if (typeof msg.payload !== 'number' && (typeof msg.payload !== 'string' || msg.payload.length > MAX_NAME_LENGTH)) {
      throw new Error(`msg.payload must be an event from a decoder, or the name of an entry to call, not ${quote(msg.payload)}`);
    }
    // An alert whose payload has been changed to its name is still an alert.
    if (msg.irq !== undefined) throw new Error('this message has msg.irq, so it was heard; delete msg.irq to page from an alert');
    const name = toText(msg.payload);
    for (const { scheme, payload, settings: own } of outgoingFor(directory.entries, name)) {
      const merged = own && { settings: { ...(isRecord(msg.settings) ? msg.settings : {}), ...own } };
      send(ENCODERS, { ...passedOn(msg), payload, ...merged, encoder: `radio-${scheme}-encode` });
    }
    show('blue', `calling ${name}`);
  }

  announce(table, 'These rows of the table are not in use.');
  const stopFollowing = settings.file ? followBookFile(settings.file, load) : undefined;
  return {
    input(msg) {
      const { payload, irq } = msg;
      if (carriesAudio(msg)) return;
      if (isRecord(payload) && typeof (payload.type ?? irq) === 'string') hear(msg, { type: irq, ...payload });
      else call(msg);
    },
    close: stopFollowing,
  };
});
