// Seeds that the harness keeps for itself. They fit in 31 bits, since many generators take no more.

/** The first of the seeds on which configurations are tuned. */
export const TUNING_SEEDS = 2_000_000_001;

/** The first of the seeds on which a process is warmed up. */
export const WARM_UP_SEEDS = 2_100_000_001;
