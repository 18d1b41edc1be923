// Code from a compile cache cannot import, so the build keeps this in a file of its own.
export const loadTerminal = (): Promise<typeof import("./terminal.js")> => import("./terminal.js");
