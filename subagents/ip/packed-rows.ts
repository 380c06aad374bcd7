import { addressTypeOf, type Bytes, formatAddress, parseAddress } from './address-bytes.js';

/** The types that a socket table's fields have. */
export interface Values {
  InetAddressType: 'ipv4' | 'ipv6';
  InetAddress: string;
  IpAddress: string;
  Integer32: number;
  Unsigned32: number;
}

export interface Field {
  readonly name: string;
  readonly type: keyof Values;
}

type Row<Fields extends readonly Field[]> = { [Each in Fields[number] as Each['name']]: Values[Each['type']] };
/** An address type is given as the address itself. */
type Given = Readonly<Record<string, Bytes | number | string | undefined>>;

const ADDRESS_TYPES: Readonly<Record<string, number>> = { unknown: 0, ipv4: 1, ipv6: 2, ipv4z: 3, ipv6z: 4, dns: 16 };

/**
 * Rows kept as one short string each, whose order is that of their indexes, and unpacked as a cursor asks for them.
 * Each row has two numbers besides its index: the socket's state and its inode.
 */
export class PackedRows<const Index extends readonly Field[]> {
  readonly #index: Index;
  #rows: string[] = [];

  constructor(index: Index) {
    this.#index = index;
  }

  add(fields: Given, state: number, inode: number): void {
    const codes = this.#pack(fields);
    codes.push(state, inode >>> 16, inode & 0xffff);
    this.#rows.push(String.fromCharCode(...codes));
  }

  /** Call it after the last `add`. Sockets may share an index, as with SO_REUSEPORT, and then make one row. */
  sort(): this {
    this.#rows = this.#rows.sort().filter((row, at, all) => !all[at - 1]?.startsWith(row.slice(0, -3)));
    return this;
  }

  *inodes(): Iterable<number> {
    for (const row of this.#rows) yield numberAt(row, row.length - 2);
  }

  page(from: Given, limit: number): (Row<Index> & { state: number; inode: number })[] {
    const start = String.fromCharCode(...this.#pack(from));
    let [low, high] = [0, this.#rows.length];
    while (low < high) {
      const middle = (low + high) >>> 1;
      if ((this.#rows[middle] as string) < start) low = middle + 1;
      else high = middle;
    }
    return this.#rows.slice(low, low + limit).map((row) => this.#unpack(row));
  }

  /** As many leading fields as there are. */
  #pack(fields: Given): number[] {
    const codes: number[] = [];
    for (const { name, type } of this.#index) {
      const value = fields[name];
      if (value === undefined) break;
      if (typeof value === 'number') {
        codes.push(Math.max(value, 0) >>> 16, Math.max(value, 0) & 0xffff);
      } else if (type === 'InetAddressType') {
        codes.push(ADDRESS_TYPES[typeof value === 'string' ? value : addressTypeOf(value)] ?? 0);
      } else {
        // No row has a zone or an empty address, so the search may as well start before such a one.
        if (typeof value === 'string' && !/^[^%]+$/.test(value)) break;
        const bytes = typeof value === 'string' ? parseAddress(value) : value;
        codes.push(bytes.length, ...bytes);
      }
    }
    return codes;
  }

  #unpack(row: string): Row<Index> & { state: number; inode: number } {
    const fields: Record<string, unknown> = {
      state: row.charCodeAt(row.length - 3),
      inode: numberAt(row, row.length - 2),
    };
    let at = 0;
    for (const { name, type } of this.#index) {
      if (type === 'InetAddressType') {
        fields[name] = row.charCodeAt(at++) === ADDRESS_TYPES.ipv4 ? 'ipv4' : 'ipv6';
      } else if (type === 'InetAddress' || type === 'IpAddress') {
        const bytes: number[] = [];
        for (let left = row.charCodeAt(at++); left > 0; left--) bytes.push(row.charCodeAt(at++));
        fields[name] = formatAddress(bytes);
      } else {
        fields[name] = numberAt(row, at);
        at += 2;
      }
    }
    return fields as Row<Index> & { state: number; inode: number };
  }
}

const numberAt = (row: string, at: number) => row.charCodeAt(at) * 0x10000 + row.charCodeAt(at + 1);
