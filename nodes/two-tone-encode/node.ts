import { formatPage, parsePages } from '../../lib/signalling/two-tone/pages';
import { TWO_TONE } from '../../lib/signalling/two-tone/scheme';
import { encoderNode } from '../shared/encoder-node';
import { form } from './form';

export default encoderNode(form, {
  create: TWO_TONE.encoding.create,
  describe: (payload, { plan }) => parsePages(payload, plan).map(formatPage).join(', '),
});
