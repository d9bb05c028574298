import sqlite from 'node-sqlite3-wasm'

export interface User {
  id: number
  name: string
  email: string
}

export interface Product {
  id: number
  sku: string
  name: string
  category: string
  price: number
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
  CREATE TABLE orders (id INTEGER PRIMARY KEY, ident TEXT, user INTEGER, amount INTEGER, payment TEXT, delivery TEXT);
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

  async findProduct(sku: string): Promise<Product | undefined> {
    return this.#all<Product>(`${PRODUCT} WHERE sku = ?`, [sku])[0]
  }

  async findProducts(ids: readonly number[]): Promise<Product[]> {
    return this.#all(`${PRODUCT} WHERE id IN (SELECT value FROM json_each(?))`, [JSON.stringify(ids)])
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

  addOrder(ident: string, user: User, amount: number, payment: string, delivery: string | null): number {
    const sql = 'INSERT INTO orders (ident, user, amount, payment, delivery) VALUES (?, ?, ?, ?, ?)'
    return Number(this.#db.run(sql, [ident, user.id, amount, payment, delivery]).lastInsertRowid)
  }

  addReview(product: Product, stars: number, comment: string | null): number {
    const sql = 'INSERT INTO reviews (sku, stars, comment) VALUES (?, ?, ?)'
    return Number(this.#db.run(sql, [product.sku, stars, comment]).lastInsertRowid)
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
