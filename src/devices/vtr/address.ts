import { wrongValue } from '../../catalogue/expectation';
import { text } from '../../catalogue/fields';
import { asText } from '../../catalogue/spellings';
import { t } from '../../catalogue/text';
import type { Addressing } from '../common/device';

const BYTE = '([01]\\d\\d|2[0-4]\\d|25[0-5])';
const PATTERN = `\\d{1,4}|${BYTE}\\d\\d|${BYTE}${BYTE}`;

const field = text(t('Serial number', 'Заводской номер'), {
  format: {
    pattern: PATTERN,
    expected: t(
      'the serial number on the plate, such as 04168, or six digits, such as "041068"',
      'заводской номер с таблички, например 04168, или шесть цифр, например "041068"',
    ),
  },
  help: t('As on the plate, such as 04168.', 'Как на табличке, например 04168.'),
});

/** Inside, an address is its two bytes. The plate's XXXYY means bytes XXX and YY, in decimal (1.6.2). */
export const vtrAddress: Addressing = {
  field,
  example: '04168',
  parse(raw, name = 'address') {
    const digits = (typeof raw === 'number' ? String(raw) : asText(raw))?.trim() ?? '';
    if (!new RegExp(`^(?:${PATTERN})$`).test(digits)) throw wrongValue(field, [name], raw);
    const base = digits.length === 6 ? 1000 : 100;
    return 256 * Math.floor(Number(digits) / base) + (Number(digits) % base);
  },
  show(address) {
    const [high, low] = [address >> 8, address & 0xff];
    return low < 100 ? 100 * high + low : String(1000 * high + low).padStart(6, '0');
  },
};
