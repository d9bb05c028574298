// The types that hold no set. `type`, `value` (a default, and a typed input of `parse`) and `checkers` are source
// text. With `isJson`, a text that is valid JSON is mostly sent as that JSON value, and not as a string.
const row = (type, value, good, bad, more = {}) => ({
  type,
  value,
  good: good.split('|'),
  bad: bad.split('|'),
  checkers: [],
  ...more,
})

const text = row(
  "'string'",
  "'tea'",
  'tea|a|green tea|Grüße|a+b&c=d|😀|5|true|null|q"\\/|%41| b ',
  'bad|a,b|a\nb|\0',
  {
    schema: { type: 'string' },
    keywords: [
      { maxLength: 9 },
      { minLength: 1 },
      { pattern: '^[^b]' },
      { default: 'tea' },
      { writeOnly: true },
    ],
    checkers: [
      'param.trim()',
      'param.toUpperCase()',
      'param.charLengthBetween(1, 9)',
      "param.textMatches('^[^b]')",
      "param.not(param.textHasPrefix('ba'))",
      "param.anyOf(param.textIsOneOf('TEA', 'A'), param.byteLengthAtLeast(2))",
      'param.fromSchema({ "~standard": own.standard })',
    ],
  },
)
const int = row("'int'", '4', '1|2|4|7|0|42|-3|+5|007|12.0| 8', '13|x|1.5|1e3|1,000|9007199254740993|-0', {
  isJson: true,
  isOrdered: true,
  schema: { type: 'integer' },
  keywords: [{ minimum: 0 }, { maximum: 12 }, { default: 4 }, { enum: [0, 1, 2, 4, 5, 7, 8, 12] }],
  checkers: [
    'param.valueAtLeast(0)',
    'param.valueBetween(-3, 12).withStatus(422)',
    "param.allOf(param.valueNotEquals(7), param.valueAtMost(42)).withCode('mine')",
  ],
})
const number = { isJson: true, isOrdered: true, checkers: ['param.valueAtLeast(0)'] }
const map = {
  isJson: true,
  checkers: ['param.mapSize(param.valueAtMost(2))', 'param.mapKeys(param.charLengthAtMost(1))'],
}
const judged = (schema, good, bad) => row(undefined, undefined, good, bad, { isJson: true, schema })
const integers = { type: 'array', items: { type: 'integer' } }

/** Every family of types, by a name of the test's own. */
export const SCALARS = {
  text,
  int,
  bool: row("'bool'", 'false', 'true|false|on|0|1|No', 'maybe|2', {
    isJson: true,
    schema: { type: 'boolean' },
  }),
  inverted: row('param.types.bool({ invert: true })', 'true', 'true|false|y', 'x', { isJson: true }),
  uint8: row("'uint8'", '4', '0|1|255|9', '256|-1|13', number),
  int64: row("'int64'", '4n', '1|9007199254740993|9223372036854775807', '9223372036854775808|1e30', number),
  float: row("'float'", '1.5', '1.5|.5|1e-3|2|1E+2|-0', 'NaN|1,5|1e999|9007199254740993', {
    ...number,
    schema: { type: 'number' },
  }),
  comma: row("param.types.float({ decimal: ',' })", '1.5', '1,5|2', '1.5|x', number),
  decimal: row("'decimal'", "'1.5'", '19.990|0.1234567890123456789012|3|1e2', 'x|1,5', number),
  size: row("'size'", '512', '512|5MB|1.5 GiB', '5M|-1', number),
  duration: row("'duration'", '1000', '1h30m|PT1H|0', '90|-1s', number),
  date: row("'date'", 'new Date(0)', '2024-03-01|1 March 2024|20240302', '2023-02-29|01/02/2024', {
    isJson: true,
    isOrdered: true,
    checkers: ['param.timeIsPast()', "param.not(param.timeIsOnWeekday('sat'))"],
  }),
  datetime: row(
    "'datetime'",
    'new Date(0)',
    '2024-03-01T08:00:00Z|2024-03-01T08:00:00+02:00',
    '2024-03-01T08:00',
  ),
  epoch: row(
    "param.types.datetime({ epoch: 's', relative: true })",
    'new Date(0)',
    '1700000000|now-7d',
    'x',
    {
      isJson: true,
    },
  ),
  time: row("'time'", "'09:00:00'", '14:30|9am', '24:00', { isOrdered: true }),
  month: row("'month'", "'2024-03'", '2024-03|March 2024', '03/24'),
  week: row("'week'", "'2024-W09'", '2024-W09|2024W9', '2023-W53'),
  timezone: row("'timezone'", "'UTC'", 'europe/berlin|UTC', 'IST'),
  url: row(
    "'url'",
    "new URL('https://example.com/')",
    'https://example.com/a?b=c|http://bücher.example',
    'a.b',
  ),
  pathname: row("'pathname'", "'a/b'", 'a/./b|c', '../x|/x'),
  bytes: row("'bytes'", 'new Uint8Array([1])', 'AQID|+/8=|_w', 'A|+_'),
  regexp: row("'regexp'", undefined, 'a+|^(a)\\pL$', '(|(?=a)'),
  json: row(
    "'json'",
    '{ a: [1] }',
    '{"a":1}|[1,"b",null]|"x"|3|{}|[]|{"a":{"b":[{}]}}|{"__proto__":1}|false',
    '{|{"a":1,"a":2}|[9007199254740993]|{"toString":1}|["\\ud800"]|null',
    { isJson: true },
  ),
  typedJson: row(`param.types.json(${JSON.stringify(integers)})`, '[1]', '[1,2]|[]', '["1"]|{}|1', {
    isJson: true,
  }),
  keyValue: row(
    "'keyValue'",
    "new Map([['a', '1']])",
    'a:1,b:2|a:1|{"a":"1","b":2}',
    'a|a:1,a:2|{"a":{}}|{"a":null}',
    map,
  ),
  flags: row(
    "'flags'",
    "new Map([['a', true]])",
    'a,b=false|b|{"a":true}|["a","b"]',
    'a=x|a,a=0|{"cc":""}',
    map,
  ),
  overDefault: row(
    "param.types.flags({ allowed: ['a', 'b'], overDefault: true })",
    "new Map([['a', true]])",
    'b|a=off|{"b":1}',
    'c',
    map,
  ),
  own: row('own.type', "'own'", 'x|y z|5', 'bad'),
  file: row("'file'", undefined, 'hello|{"a":1}', '|0123456789abcdef', {
    isFile: true,
    checkers: ['param.fileSize(param.valueAtMost(10))'],
  }),
  jsonFile: row("param.types.file({ as: 'json' })", undefined, '{"a":1}|[1]', '{|', { isFile: true }),
  matrix: judged(
    { type: 'array', items: integers, uniqueItems: true },
    '[[1,2],[3]]|[[1]]',
    '[[1],[1]]|[["x"]]|[1]',
  ),
  mixed: judged({ type: ['integer', 'boolean'] }, '1|true', 'x|[]'),
  open: judged(
    { type: 'object', properties: { a: { type: 'string' } }, additionalProperties: { type: 'integer' } },
    '{"a":"x","b":1}|{"c":2}',
    '{"b":"x"}|[]|1',
  ),
  alternatives: judged({ anyOf: [integers, { type: 'string', maxLength: 2 }] }, '[1,2]|ab', 'abc|{"a":1}'),
}
