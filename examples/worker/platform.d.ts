// The little of Cloudflare's API that this Worker uses. In a project of your own, `wrangler types` writes all of it.

interface DurableObjectNamespace<Stub> {
  getByName(name: string): Stub;
}

declare module "cloudflare:workers" {
  export class DurableObject {
    protected ctx: {
      storage: {
        get<Value>(key: string): Promise<Value | undefined>;
        list<Value>(): Promise<Map<string, Value>>;
        put(key: string, value: unknown): Promise<void>;
        delete(key: string): Promise<boolean>;
        deleteAll(): Promise<void>;
        setAlarm(time: number): Promise<void>;
      };
    };
  }
}
