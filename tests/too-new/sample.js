// What the oldest browsers lack. `make lint` fails if ESLint stops objecting to one of these, since its exemption is then unused.
document.body.ariaLabel = "Page"; // eslint-disable-line no-restricted-syntax
document.body.getAttributeNames().toSorted(); // eslint-disable-line es-x/no-array-prototype-tosorted
new CompressionStream("gzip"); // eslint-disable-line compat/compat
