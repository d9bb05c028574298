import { randomBytes, scrypt } from 'node:crypto'
import { promisify } from 'node:util'
import sqlite from 'node-sqlite3-wasm'

export interface User {
  id: number
  name: string | null
  email: string
}

export interface Product {
  id: number
  sku: string
  name: string
  category: string
  price: number
}

export interface Address {
  name: string
  street: string
  zip: string
  city: string
  country: string
}

export interface Order {
  id: number
  user: number
  lines: { sku: string; qty: number }[]
  address: Address | null
  /** The day, as `2024-03-31`. */
  delivery: string | null
  note: string | null
  tip: string | null
}

export interface Search {
  q: string | undefined
  categories: readonly string[] | undefined
  minPrice: number | undefined
  maxPrice: number | undefined
  sort: 'name' | 'price'
  page: number
  pageSize: number
}

const SEED = `
  CREATE TABLE users (id INTEGER PRIMARY KEY, name TEXT UNIQUE, email TEXT);
  CREATE TABLE products (id INTEGER PRIMARY KEY, sku TEXT, name TEXT, category TEXT, price REAL, photo BLOB);
  CREATE TABLE passwords (user INTEGER PRIMARY KEY, salt BLOB, hash BLOB);
  CREATE TABLE orders (id INTEGER PRIMARY KEY, ident TEXT, user INTEGER, amount INTEGER, payment TEXT, delivery TEXT,
    lines TEXT DEFAULT '[]', address TEXT DEFAULT 'null', note TEXT, tip TEXT);
  CREATE TABLE reviews (id INTEGER PRIMARY KEY, sku TEXT, stars INTEGER, comment TEXT);
  INSERT INTO users (name, email) VALUES ('demo', 'demo@example.com'), ('guest', 'guest@example.com');
  INSERT INTO products (sku, name, category, price) VALUES
    ('TE-0001', 'Green tea', 'tea', 4.5), ('TE-0002', 'Black tea', 'tea', 3.9), ('TE-0003', 'Oolong tea', 'tea', 7.2),
    ('CO-0001', 'Espresso beans', 'coffee', 11), ('CO-0002', 'Filter coffee', 'coffee', 8.4),
    ('GE-0001', 'Tea pot', 'gear', 24), ('GE-0002', 'Hand grinder', 'gear', 39.9);`

const PRODUCT = 'SELECT id, sku, name, category, price FROM products'

/** The shop's data, in an in-memory SQLite database. Its lookups are async, as a real driver's would be. */
export class Shop {
  readonly #db = new sqlite.Database(':memory:')

  constructor() {
    this.#db.exec(SEED)
  }

  async findUser(id: number): Promise<User | undefined> {
    return this.#all<User>('SELECT * FROM users WHERE id = ?', [id])[0]
  }

  async findProductsBySku(skus: readonly string[]): Promise<Product[]> {
    return this.#all(`${PRODUCT} WHERE sku IN (SELECT value FROM json_each(?))`, [JSON.stringify(skus)])
  }

  async findProducts(ids: readonly number[]): Promise<Product[]> {
    return this.#all(`${PRODUCT} WHERE id IN (SELECT value FROM json_each(?))`, [JSON.stringify(ids)])
  }

  catalogue(): Product[] {
    return this.#all(`${PRODUCT} ORDER BY name`, [])
  }

  search({ q, categories, minPrice, maxPrice, sort, page, pageSize }: Search): Product[] {
    return this.#all(
      `${PRODUCT}
       WHERE instr(lower(name), lower(?1)) AND (?2 IS NULL OR category IN (SELECT value FROM json_each(?2)))
         AND (?3 IS NULL OR price >= ?3) AND (?4 IS NULL OR price <= ?4)
       ORDER BY CASE ?5 WHEN 'price' THEN price ELSE name END LIMIT ?6 OFFSET ?7`,
      [
        q ?? '',
        categories ? JSON.stringify(categories) : null,
        minPrice ?? null,
        maxPrice ?? null,
        sort,
        pageSize,
        (page - 1) * pageSize,
      ],
    )
  }

  /** Gives the user of this name, who is created if new. */
  saveUser(name: string, email: string): User | undefined {
    const sql =
      'INSERT INTO users (name, email) VALUES (?1, ?2) ON CONFLICT DO UPDATE SET email = ?2 RETURNING *'
    return this.#all<User>(sql, [name, email])[0]
  }

  /** Creates a customer who signs in with an email address and a password. */
  async addAccount(email: string, password: string): Promise<User> {
    const salt = randomBytes(16)
    const hash = (await promisify(scrypt)(password, salt, 32)) as Uint8Array
    const [user] = this.#all<User>('INSERT INTO users (email) VALUES (?) RETURNING *', [email]) as [User]
    this.#db.run('INSERT INTO passwords VALUES (?, ?, ?)', [user.id, salt, hash])
    return user
  }

  async findOrder(id: number): Promise<Order | undefined> {
    const sql = 'SELECT id, user, lines, address, delivery, note, tip FROM orders WHERE id = ?'
    const [row] = this.#all<Order & Record<'lines' | 'address', string>>(sql, [id])
    return row && { ...row, lines: JSON.parse(row.lines), address: JSON.parse(row.address) }
  }

  /** Stores an order, which is new if it has no id. */
  saveOrder(order: Omit<Order, 'id'> & { id?: number }): Order {
    const { id = null, user, lines, address, delivery, note, tip } = order
    const [saved] = this.#all<{ id: number }>(
      `INSERT INTO orders (id, user, lines, address, delivery, note, tip) VALUES (?1, ?2, ?3, ?4, ?5, ?6, ?7)
       ON CONFLICT DO UPDATE SET lines = ?3, address = ?4, delivery = ?5, note = ?6, tip = ?7 RETURNING id`,
      [id, user, JSON.stringify(lines), JSON.stringify(address), delivery, note, tip],
    ) as [{ id: number }]
    return { id: saved.id, user, lines, address, delivery, note, tip }
  }

  addQuickOrder(ident: string, user: User, amount: number, payment: string, delivery: string | null): number {
    const sql = 'INSERT INTO orders (ident, user, amount, payment, delivery) VALUES (?, ?, ?, ?, ?)'
    return Number(this.#db.run(sql, [ident, user.id, amount, payment, delivery]).lastInsertRowid)
  }

  addReview(product: Product, stars: number, comment: string | null): number {
    const sql = 'INSERT INTO reviews (sku, stars, comment) VALUES (?, ?, ?)'
    return Number(this.#db.run(sql, [product.sku, stars, comment]).lastInsertRowid)
  }

  /** Changes all the prices, or none. */
  setPrices(prices: readonly { product: Product; price: string }[]): void {
    const rows = JSON.stringify(prices.map(({ product, price }) => [product.id, Number(price)]))
    this.#db.run(
      'UPDATE products SET price = value ->> 1 FROM json_each(?) WHERE products.id = value ->> 0',
      [rows],
    )
  }

  setPhoto(product: Product, photo: Uint8Array): void {
    this.#db.run('UPDATE products SET photo = ? WHERE id = ?', [photo, product.id])
  }

  close(): void {
    this.#db.close()
  }

  #all<Row>(sql: string, values: (string | number | null)[]): Row[] {
    return this.#db.all(sql, values) as Row[]
  }
}
