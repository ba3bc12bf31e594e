import { type CtcssEvent, describeCtcss } from './ctcss/event';
import { type DcsEvent, describeDcs } from './dcs/event';
import { type DtmfCommandEvent, type DtmfEvent, describeDtmf } from './dtmf/event';
import { type SelcallEvent, describeSelcall } from './selcall/event';
import { type LongToneEvent, type TwoToneEvent, describePage } from './two-tone/event';
import { type VoxEvent, describeVox } from './vox/event';
import { type XtcssEvent, describeXtcss } from './xtcss/event';

export type SignalEvent =
  | CtcssEvent | DcsEvent | DtmfCommandEvent | DtmfEvent | LongToneEvent | SelcallEvent | TwoToneEvent | VoxEvent | XtcssEvent;

/** What was heard, in a few words and without its type: "12345", "88.5 Hz on". */
export function describeEvent(event: SignalEvent): string {
  switch (event.type) {
    case 'ctcss': return describeCtcss(event);
    case 'dcs': return describeDcs(event);
    case 'dtmf': case 'dtmf-command': return describeDtmf(event);
    case 'selcall': return describeSelcall(event);
    case 'two-tone': case 'long-tone': return describePage(event);
    case 'vox': return describeVox(event);
    case 'xtcss': return describeXtcss(event);
  }
}
