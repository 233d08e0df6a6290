import type { Context, Workload, WorkloadRun } from '../harness/engine/index.js';
import { makeOrder, type Order } from './support/orders.js';
import { eachPass, total } from './support/passes.js';

function orderValue({ customer, items }: Order): number {
  let value = customer.name.length + customer.address.city.length;
  for (const { product, quantity, price } of items) {
    value += quantity * price.cents * (100 + price.tax.percent) + product.name.length;
  }
  return value;
}

export default {
  description: 'Totals orders that are each a tree of some twenty small objects, which strains the garbage collector.',
  defaultSize: 80_000,
  readsInput: false,
  run(context: Context, { size, seed, partitions, level, passes }: WorkloadRun): Promise<number[]> {
    const orders = context
      .range(size, partitions)
      .map((id) => makeOrder(seed, id))
      .persist(level);
    return eachPass(passes, (pass) =>
      total(orders, (sum, order) => (order.customer.address.zone === pass % 4 ? sum : sum + orderValue(order))),
    );
  },
} satisfies Workload;
