// matrix.lox in JavaScript.
function matrix(size, a, b) {
  const rows = [];
  for (let i = 0; i < size; i++) {
    const row = [];
    for (let j = 0; j < size; j++) row.push((i * a + j * b) % 17 / 4 + 0.125);
    rows.push(row);
  }
  return rows;
}

function multiply(left, right) {
  const size = left.length;
  const product = [];
  for (let i = 0; i < size; i++) {
    const leftRow = left[i];
    const row = [];
    for (let j = 0; j < size; j++) {
      let sum = 0;
      for (let k = 0; k < size; k++) sum += leftRow[k] * right[k][j];
      row.push(sum);
    }
    product.push(row);
  }
  return product;
}

for (let round = 1; round <= 4; round++) {
  const product = multiply(matrix(250, round, 3), matrix(250, 5, round));
  let trace = 0;
  for (let i = 0; i < product.length; i++) trace += product[i][i];
  console.log(String(Math.floor(trace)));
}
