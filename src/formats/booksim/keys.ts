// Every key of BookSim 2. Each is modelled, or held to its default, or cannot change a result that we give.

/** The keys that become settings, with BookSim's defaults. Some of their values are refused as they are translated. */
export const MODELLED = {
  topology: 'torus',
  k: '8',
  n: '2',
  c: '1',
  xr: '1',
  yr: '1',
  use_noc_latency: '1',
  network_file: '',
  routing_function: 'none',
  num_vcs: '16',
  vc_buf_size: '8',
  buf_size: '-1',
  wait_for_tail_credit: '0',
  routing_delay: '1',
  vc_alloc_delay: '1',
  sw_alloc_delay: '1',
  st_prepare_delay: '0',
  st_final_delay: '1',
  credit_delay: '0',
  speculative: '0',
  input_speedup: '1',
  vc_allocator: 'islip',
  sw_allocator: 'islip',
  arb_type: 'round_robin',
  alloc_iters: '1',
  traffic: 'uniform',
  perm_seed: '0',
  packet_size: '1',
  packet_size_rate: '1',
  injection_rate: '0.1',
  injection_rate_uses_flits: '0',
  injection_process: 'bernoulli',
  burst_alpha: '0.5',
  burst_beta: '0.5',
  burst_r1: '-1.0',
  sim_type: 'latency',
  sample_period: '1000',
  warmup_periods: '3',
  max_samples: '10',
  latency_thres: '500.0',
  warmup_thres: '0.05',
  acc_warmup_thres: '0.05',
  stopping_thres: '0.05',
  acc_stopping_thres: '0.05',
  seed: '0',
} as const;

export type ModelledKey = keyof typeof MODELLED;

export interface FixedKey {
  /** BookSim's default, which is the only value that we model. */
  readonly only: string;
  /** The key has no effect unless this other one is switched on. */
  readonly under?: ModelledKey;
  readonly instead?: string;
}

export const FIXED: Readonly<Record<string, FixedKey>> = {
  subnets: { only: '1' },
  link_failures: { only: '0' },
  router: { only: 'iq', instead: 'pick one of our routers with --router' },
  internal_speedup: { only: '1.0' },
  output_speedup: { only: '1' },
  output_buffer_size: { only: '-1' },
  noq: { only: '0' },
  buffer_policy: { only: 'private' },
  vc_busy_when_full: { only: '0' },
  vc_prioritize_empty: { only: '0' },
  vc_shuffle_requests: { only: '0' },
  hold_switch_for_packet: { only: '0' },
  spec_check_elig: { only: '1', under: 'speculative' },
  spec_check_cred: { only: '1', under: 'speculative' },
  spec_mask_by_reqs: { only: '0', under: 'speculative' },
  spec_sw_allocator: { only: 'prio', under: 'speculative' },
  classes: { only: '1' },
  priority: { only: 'none' },
  use_read_write: { only: '0', instead: 'use our own requests and replies with --closed-loop' },
  measure_stats: { only: '1' },
  include_queuing: { only: '1', instead: 'read the network latency, which leaves the source queue out' },
  sim_count: { only: '1', instead: 'repeat the run with other values of --seed' },
  sim_power: { only: '0' },
};

/** Keys that only ask for more of BookSim's own output. */
export const OUTPUT_ONLY: readonly string[] = [
  ...['print_activity', 'print_csv_results', 'pair_stats', 'viewer_trace', 'stats_out', 'sent_packets_out'],
  ...['watch_file', 'watch_flits', 'watch_packets', 'watch_transactions', 'watch_out'],
  ...['injected_flits_out', 'received_flits_out', 'stored_flits_out', 'sent_flits_out', 'ejected_flits_out'],
  ...['outstanding_credits_out', 'active_packets_out', 'used_credits_out', 'free_credits_out', 'max_credits_out'],
];

const MESSAGE_TYPES = ['read_request', 'read_reply', 'write_request', 'write_reply'];

/** Keys that BookSim never acts on, or acts on only under a value of another key that we refuse. */
export const WITHOUT_EFFECT: readonly string[] = [
  ...['channel_file', 'in_ports', 'out_ports', 'output_delay', 'deadlock_warn_timeout', 'x', 'y'],
  ...['fail_seed', 'vct', 'vc_priority_donation', 'class_priority'],
  ...['private_bufs', 'private_buf_size', 'private_buf_start_vc', 'private_buf_end_vc', 'max_held_slots'],
  ...['feedback_aging_scale', 'feedback_offset', 'batch_size', 'batch_count', 'max_outstanding_requests'],
  ...['power_output_file', 'tech_file', 'channel_width', 'channel_sweep', 'write_fraction'],
  ...MESSAGE_TYPES.flatMap((type) => ['begin_vc', 'end_vc', 'subnet', 'size'].map((part) => `${type}_${part}`)),
];
