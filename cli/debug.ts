export const isDebugging = (): boolean => !["", "0"].includes(process.env.OMNIGRAPH_DEBUG ?? "");
