/** The shop's own messages. The German and Chinese ones are model-written. */
export const messages = {
  en: {
    user: {
      rule: 'must be the id of an existing user',
      unknown: 'no user has the id {{id}}',
      help: 'The customer.',
    },
    product: { rule: 'must be in the catalogue', unknown: 'the catalogue has no product {{id}}' },
    name: { help: 'The name to sign in with.' },
    search: { q: 'Part of the name.', filter: 'Filter', paging: 'Paging', note: 'Prices are in euros.' },
    category: { tea: 'Loose leaves', coffee: 'Beans and ground', gear: 'Pots and grinders' },
    order: {
      ident: 'Your own reference for the order.',
      amount: 'How many to order.',
      delivery: 'The day of delivery.',
    },
  },
  de: {
    user: {
      rule: 'muss die ID eines vorhandenen Benutzers sein',
      unknown: 'kein Benutzer hat die ID {{id}}',
      help: 'Der Kunde.',
    },
    product: { rule: 'muss im Katalog stehen', unknown: 'der Katalog enthält kein Produkt {{id}}' },
    name: { help: 'Der Name für die Anmeldung.' },
    search: { q: 'Ein Teil des Namens.', filter: 'Filter', paging: 'Seiten', note: 'Preise sind in Euro.' },
    category: { tea: 'Lose Blätter', coffee: 'Bohnen und gemahlen', gear: 'Kannen und Mühlen' },
    order: {
      ident: 'Ihre eigene Referenz für die Bestellung.',
      amount: 'Die bestellte Menge.',
      delivery: 'Der Tag der Lieferung.',
    },
  },
  zh: {
    user: { rule: '必须是现有用户的 ID', unknown: '没有 ID 为 {{id}} 的用户', help: '顾客。' },
    product: { rule: '必须在商品目录中', unknown: '商品目录中没有商品 {{id}}' },
    name: { help: '用于登录的名称。' },
    search: { q: '名称的一部分。', filter: '筛选', paging: '分页', note: '价格以欧元计。' },
    category: { tea: '散装茶叶', coffee: '咖啡豆和咖啡粉', gear: '茶壶和磨豆机' },
    order: { ident: '您自己的订单编号。', amount: '订购数量。', delivery: '送货日期。' },
  },
}
