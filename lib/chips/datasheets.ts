// The register maps and pins, apart from the chips' behaviour, so that the editor can have them too.
import { CMX813 } from './cmx813/registers';
import { CMX823 } from './cmx823/registers';
import { CMX883 } from './cmx883/registers';
import { MX803A } from './mx803a/registers';
import { MX828 } from './mx828/registers';

export const DATASHEETS = { cmx813: CMX813, cmx823: CMX823, cmx883: CMX883, mx803a: MX803A, mx828: MX828 };

export type ChipName = keyof typeof DATASHEETS;
