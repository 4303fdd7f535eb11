// Prints how the transaction of src/work.js ends, and how many rows it leaves.
import "fake-indexeddb/auto";
import { pathToFileURL } from "node:url";
import Dexie from "dexie";

const db = new Dexie("shop");
db.version(1).stores({ items: "id" });
const { default: work } = await import(pathToFileURL("src/work.js"));
const [{ status, reason }] = await Promise.allSettled([work(db)]);
console.log(reason?.name ?? status, await db.items.count());
