// npm run simulate [-- <operations> <first seed>]
const { INPUTS_PER_RUN, simulate } = require('./simulate');

async function main([operations = 1_000_000, firstSeed = 1]) {
  const runs = Math.ceil(operations / INPUTS_PER_RUN);
  let succeeded = 0;
  for (let run = 1; run <= runs; run++) {
    succeeded += await simulate(firstSeed + run - 1);
    if (run % 200 === 0 || run === runs)
      console.log(`${run * INPUTS_PER_RUN} operations, ${succeeded} with a result, no promise broken`);
  }
}

main(process.argv.slice(2).map(Number)).catch((error) => {
  console.error(error.message, error.stack);
  console.error(`Repeat it with: npm run simulate -- ${INPUTS_PER_RUN} <seed>`);
  process.exitCode = 1;
});
