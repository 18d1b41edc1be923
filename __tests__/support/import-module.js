// Jest forbids the loader hooks that the source's version registers. The tests of the built program cover those.
let copies = 0;

export const importModule = (url) => import(`${url}?copy=${++copies}`);
