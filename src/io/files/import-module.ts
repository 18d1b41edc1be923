// Code from a compile cache cannot import, so the build keeps this in a file of its own.
export const importModule = (url: string): Promise<unknown> => import(url);
