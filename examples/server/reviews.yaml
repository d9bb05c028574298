# yaml-language-server: $schema=../../definitions.schema.json
version: 1
parameters:
  - name: product
    key: sku
    source: path
    checks: loadProduct
    examples: [TE-0001]
  - name: stars
    type: uint8
    checks: valueBetween(1, 5)
    help: { en: 5 is the best., de: 5 ist am besten., zh: 5 分为最高。 }
  - name: comment
    required: false
    checks: trim(), charLengthAtMost(500), not(textContains("http", true))
