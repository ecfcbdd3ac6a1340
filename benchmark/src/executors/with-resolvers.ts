// Grafast needs Promise.withResolvers, which Node 20 lacks.
if (!('withResolvers' in Promise)) {
  Object.assign(Promise, {
    withResolvers(): object {
      let resolve: unknown, reject: unknown;
      const promise = new Promise((onValue, onError) => {
        resolve = onValue;
        reject = onError;
      });
      return { promise, resolve, reject };
    },
  });
}
