# For promtool. Each alert must fire for the node "bad", after its time, and not for "good".
rule_files: [alerts.yml]
tests:
  - name: QuorateDown
    interval: 1m
    input_series:
      - series: 'up{job="quorate", instance="bad"}'
        values: 0x60
      - series: 'up{job="quorate", instance="good"}'
        values: 1x9 0x50
    promql_expr_test:
      - expr: &QuorateDown count by (severity) (ALERTS{alertname="QuorateDown", alertstate="firing"})
        eval_time: 10m
        exp_samples: []
      - expr: *QuorateDown
        eval_time: 13m
        exp_samples: [{labels: '{severity="critical"}', value: 1}]

  - name: QuorateNoMajority
    interval: 1m
    input_series:
      - series: 'quorate_node_standing{job="quorate", instance="bad", standing="serving"}'
        values: 1x60
      - series: 'quorate_node_standing{job="quorate", instance="good", standing="serving"}'
        values: 1x60
      - series: 'quorate_member_up{job="quorate", instance="bad", member="n1"}'
        values: 1x60
      - series: 'quorate_member_up{job="quorate", instance="good", member="n1"}'
        values: 1x60
      - series: 'quorate_member_up{job="quorate", instance="bad", member="n2"}'
        values: 0x60
      - series: 'quorate_member_up{job="quorate", instance="good", member="n2"}'
        values: 1x60
      - series: 'quorate_member_up{job="quorate", instance="bad", member="n3"}'
        values: 0x60
      - series: 'quorate_member_up{job="quorate", instance="good", member="n3"}'
        values: 0x60
    promql_expr_test:
      - expr: &QuorateNoMajority count by (instance) (ALERTS{alertname="QuorateNoMajority", alertstate="firing"})
        eval_time: 0m
        exp_samples: []
      - expr: *QuorateNoMajority
        eval_time: 3m
        exp_samples: [{labels: '{instance="bad"}', value: 1}]

  - name: QuorateNodeDown
    interval: 1m
    input_series:
      - series: 'up{job="quorate", instance="bad"}'
        values: 0x60
      - series: 'up{job="quorate", instance="good"}'
        values: 1x60
    promql_expr_test:
      - expr: &QuorateNodeDown count by (instance) (ALERTS{alertname="QuorateNodeDown", alertstate="firing"})
        eval_time: 4m
        exp_samples: []
      - expr: *QuorateNodeDown
        eval_time: 7m
        exp_samples: [{labels: '{instance="bad"}', value: 1}]

  - name: QuorateMemberUnreachable
    interval: 1m
    input_series:
      - series: 'quorate_node_standing{job="quorate", instance="good", standing="serving"}'
        values: 1x60
      - series: 'quorate_cluster_changing{job="quorate", instance="good"}'
        values: 0x60
      - series: 'quorate_member_up{job="quorate", instance="good", member="bad"}'
        values: 0x60
      - series: 'quorate_member_up{job="quorate", instance="good", member="good"}'
        values: 1x60
      - series: 'quorate_node_standing{job="quorate", instance="removed", standing="serving"}'
        values: 0x60
      - series: 'quorate_cluster_changing{job="quorate", instance="removed"}'
        values: 0x60
      - series: 'quorate_member_up{job="quorate", instance="removed", member="good"}'
        values: 0x60
    promql_expr_test:
      - expr: &QuorateMemberUnreachable count by (member) (ALERTS{alertname="QuorateMemberUnreachable", alertstate="firing"})
        eval_time: 4m
        exp_samples: []
      - expr: *QuorateMemberUnreachable
        eval_time: 7m
        exp_samples: [{labels: '{member="bad"}', value: 1}]

  - name: QuorateNodeNotReady
    interval: 1m
    input_series:
      - series: 'quorate_node_ready{job="quorate", instance="bad"}'
        values: 0x60
      - series: 'quorate_node_ready{job="quorate", instance="good"}'
        values: 1x60
    promql_expr_test:
      - expr: &QuorateNodeNotReady count by (instance) (ALERTS{alertname="QuorateNodeNotReady", alertstate="firing"})
        eval_time: 14m
        exp_samples: []
      - expr: *QuorateNodeNotReady
        eval_time: 17m
        exp_samples: [{labels: '{instance="bad"}', value: 1}]

  - name: QuorateLoopStuck
    interval: 1m
    input_series:
      - series: 'quorate_node_live{job="quorate", instance="bad"}'
        values: 0x60
      - series: 'quorate_node_live{job="quorate", instance="good"}'
        values: 1x60
    promql_expr_test:
      - expr: &QuorateLoopStuck count by (instance) (ALERTS{alertname="QuorateLoopStuck", alertstate="firing"})
        eval_time: 0m
        exp_samples: []
      - expr: *QuorateLoopStuck
        eval_time: 3m
        exp_samples: [{labels: '{instance="bad"}', value: 1}]

  - name: QuorateDiskFailed
    interval: 1m
    input_series:
      - series: 'quorate_replica_up{job="quorate", instance="bad"}'
        values: 0x60
      - series: 'quorate_replica_up{job="quorate", instance="good"}'
        values: 1x60
      - series: 'quorate_replica_sync_running_seconds{job="quorate", instance="bad"}'
        values: 0x60
      - series: 'quorate_replica_sync_running_seconds{job="quorate", instance="good"}'
        values: 0.5x60
    promql_expr_test:
      - expr: &QuorateDiskFailed count by (instance) (ALERTS{alertname="QuorateDiskFailed", alertstate="firing"})
        eval_time: 0m
        exp_samples: []
      - expr: *QuorateDiskFailed
        eval_time: 3m
        exp_samples: [{labels: '{instance="bad"}', value: 1}]

  - name: QuorateDiskFilling
    interval: 1m
    input_series:
      - series: 'quorate_disk_free_bytes{job="quorate", instance="bad"}'
        values: 14x60
      - series: 'quorate_disk_free_bytes{job="quorate", instance="good"}'
        values: 16x60
      - series: 'quorate_disk_size_bytes{job="quorate", instance="bad"}'
        values: 100x60
      - series: 'quorate_disk_size_bytes{job="quorate", instance="good"}'
        values: 100x60
    promql_expr_test:
      - expr: &QuorateDiskFilling count by (instance) (ALERTS{alertname="QuorateDiskFilling", alertstate="firing"})
        eval_time: 9m
        exp_samples: []
      - expr: *QuorateDiskFilling
        eval_time: 12m
        exp_samples: [{labels: '{instance="bad"}', value: 1}]

  - name: QuorateSlowSyncs
    interval: 1m
    input_series:
      - series: 'quorate_replica_sync_seconds_bucket{job="quorate", instance="bad", le="0.25"}'
        values: 0+95x60
      - series: 'quorate_replica_sync_seconds_bucket{job="quorate", instance="good", le="0.25"}'
        values: 0+100x60
      - series: 'quorate_replica_sync_seconds_bucket{job="quorate", instance="bad", le="0.5"}'
        values: 0+100x60
      - series: 'quorate_replica_sync_seconds_bucket{job="quorate", instance="good", le="0.5"}'
        values: 0+100x60
      - series: 'quorate_replica_sync_seconds_bucket{job="quorate", instance="bad", le="+Inf"}'
        values: 0+100x60
      - series: 'quorate_replica_sync_seconds_bucket{job="quorate", instance="good", le="+Inf"}'
        values: 0+100x60
    promql_expr_test:
      - expr: &QuorateSlowSyncs count by (instance) (ALERTS{alertname="QuorateSlowSyncs", alertstate="firing"})
        eval_time: 9m
        exp_samples: []
      - expr: *QuorateSlowSyncs
        eval_time: 12m
        exp_samples: [{labels: '{instance="bad"}', value: 1}]

  - name: QuorateCallsFailing
    interval: 1m
    input_series:
      - series: 'quorate_calls_total{job="quorate", instance="bad", operation="update", outcome="done"}'
        values: 0+90x60
      - series: 'quorate_calls_total{job="quorate", instance="good", operation="update", outcome="done"}'
        values: 0+99x60
      - series: 'quorate_calls_total{job="quorate", instance="bad", operation="update", outcome="unknown"}'
        values: 0+10x60
      - series: 'quorate_calls_total{job="quorate", instance="good", operation="update", outcome="unknown"}'
        values: 0+1x60
      - series: 'quorate_calls_total{job="quorate", instance="bad", operation="other", outcome="not_applied"}'
        values: 0+0x60
      - series: 'quorate_calls_total{job="quorate", instance="good", operation="other", outcome="not_applied"}'
        values: 0+50x60
    promql_expr_test:
      - expr: &QuorateCallsFailing count by (instance) (ALERTS{alertname="QuorateCallsFailing", alertstate="firing"})
        eval_time: 4m
        exp_samples: []
      - expr: *QuorateCallsFailing
        eval_time: 7m
        exp_samples: [{labels: '{instance="bad"}', value: 1}]

  - name: QuorateSlowCalls
    interval: 1m
    input_series:
      - series: 'quorate_call_duration_seconds_bucket{job="quorate", instance="bad", operation="read", le="1.0"}'
        values: 0+95x60
      - series: 'quorate_call_duration_seconds_bucket{job="quorate", instance="good", operation="read", le="1.0"}'
        values: 0+100x60
      - series: 'quorate_call_duration_seconds_bucket{job="quorate", instance="bad", operation="read", le="2.5"}'
        values: 0+100x60
      - series: 'quorate_call_duration_seconds_bucket{job="quorate", instance="good", operation="read", le="2.5"}'
        values: 0+100x60
      - series: 'quorate_call_duration_seconds_bucket{job="quorate", instance="bad", operation="read", le="+Inf"}'
        values: 0+100x60
      - series: 'quorate_call_duration_seconds_bucket{job="quorate", instance="good", operation="read", le="+Inf"}'
        values: 0+100x60
    promql_expr_test:
      - expr: &QuorateSlowCalls count by (instance) (ALERTS{alertname="QuorateSlowCalls", alertstate="firing"})
        eval_time: 9m
        exp_samples: []
      - expr: *QuorateSlowCalls
        eval_time: 12m
        exp_samples: [{labels: '{instance="bad"}', value: 1}]

  - name: QuorateRepairBehind
    interval: 1m
    input_series:
      - series: 'quorate_repair_comparing{job="quorate", instance="bad"}'
        values: 1x60
      - series: 'quorate_repair_comparing{job="quorate", instance="good"}'
        values: 1x20 0 1x20 0 1x20
    promql_expr_test:
      - expr: &QuorateRepairBehind count by (instance) (ALERTS{alertname="QuorateRepairBehind", alertstate="firing"})
        eval_time: 29m
        exp_samples: []
      - expr: *QuorateRepairBehind
        eval_time: 32m
        exp_samples: [{labels: '{instance="bad"}', value: 1}]

  - name: QuorateChangeStuck
    interval: 1m
    input_series:
      - series: 'quorate_node_standing{job="quorate", instance="bad", standing="serving"}'
        values: 1x60
      - series: 'quorate_node_standing{job="quorate", instance="good", standing="serving"}'
        values: 1x60
      - series: 'quorate_cluster_changing{job="quorate", instance="bad"}'
        values: 1x60
      - series: 'quorate_cluster_changing{job="quorate", instance="good"}'
        values: 0x60
    promql_expr_test:
      - expr: &QuorateChangeStuck count by (instance) (ALERTS{alertname="QuorateChangeStuck", alertstate="firing"})
        eval_time: 29m
        exp_samples: []
      - expr: *QuorateChangeStuck
        eval_time: 32m
        exp_samples: [{labels: '{instance="bad"}', value: 1}]

  - name: QuorateCertificateExpiring
    interval: 1m
    input_series:
      - series: 'quorate_tls_expiry_timestamp_seconds{job="quorate", instance="bad"}'
        values: 1000000x60
      - series: 'quorate_tls_expiry_timestamp_seconds{job="quorate", instance="good"}'
        values: 2000000x60
    promql_expr_test:
      - expr: &QuorateCertificateExpiring count by (instance) (ALERTS{alertname="QuorateCertificateExpiring", alertstate="firing"})
        eval_time: 9m
        exp_samples: []
      - expr: *QuorateCertificateExpiring
        eval_time: 12m
        exp_samples: [{labels: '{instance="bad"}', value: 1}]

  - name: QuorateClockSkew
    interval: 1m
    input_series:
      - series: 'quorate_clock_skew_seconds{job="quorate", instance="fast"}'
        values: 5x60
      - series: 'quorate_clock_skew_seconds{job="quorate", instance="slow"}'
        values: -5x60
      - series: 'quorate_clock_skew_seconds{job="quorate", instance="good"}'
        values: 0.2x60
    promql_expr_test:
      - expr: &QuorateClockSkew count by (instance) (ALERTS{alertname="QuorateClockSkew", alertstate="firing"})
        eval_time: 1m
        exp_samples: []
      - expr: *QuorateClockSkew
        eval_time: 4m
        exp_samples: [{labels: '{instance="fast"}', value: 1}, {labels: '{instance="slow"}', value: 1}]

  - name: QuorateHeapFilling
    interval: 1m
    input_series:
      - series: 'jvm_gc_live_data_size_bytes{job="quorate", instance="bad"}'
        values: 95x60
      - series: 'jvm_gc_live_data_size_bytes{job="quorate", instance="good"}'
        values: 80x60
      - series: 'jvm_gc_max_data_size_bytes{job="quorate", instance="bad"}'
        values: 100x60
      - series: 'jvm_gc_max_data_size_bytes{job="quorate", instance="good"}'
        values: 100x60
    promql_expr_test:
      - expr: &QuorateHeapFilling count by (instance) (ALERTS{alertname="QuorateHeapFilling", alertstate="firing"})
        eval_time: 14m
        exp_samples: []
      - expr: *QuorateHeapFilling
        eval_time: 17m
        exp_samples: [{labels: '{instance="bad"}', value: 1}]

  - name: QuorateDiskFailed, by a sync that hangs
    interval: 1m
    input_series:
      - series: 'quorate_replica_up{job="quorate", instance="bad"}'
        values: 1x60
      - series: 'quorate_replica_sync_running_seconds{job="quorate", instance="bad"}'
        values: 20+60x60
    promql_expr_test:
      - expr: &again count by (instance) (ALERTS{alertname="QuorateDiskFailed", alertstate="firing"})
        eval_time: 0m
        exp_samples: []
      - expr: *again
        eval_time: 3m
        exp_samples: [{labels: '{instance="bad"}', value: 1}]
