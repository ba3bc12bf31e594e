import { numberField } from '../../settings/fields';
import { TOLERANCE_PERCENT } from '../book/addresses';

export const TOLERANCE_FIELD = numberField({
  label: 'Tolerance ±', ...TOLERANCE_PERCENT, default: 1.5,
  hint: 'For paging tones. Wider takes tones bent by a digital channel, and risks taking a neighbour\'s.',
});
