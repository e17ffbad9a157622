# Alerts for one cluster, scraped as the job "quorate". See docs/metrics.md.
groups:
  - name: quorate
    rules:
      - alert: QuorateDown
        expr: absent(up{job="quorate"} == 1)
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: "No node answers a scrape."
          description: >-
            Start the nodes. If they run, check that they have --http, and that Prometheus can reach
            it.

      - alert: QuorateNoMajority
        expr: |
          2 * sum by (job, instance) (quorate_member_up{job="quorate"})
            <= count by (job, instance) (quorate_member_up{job="quorate"})
          and on (job, instance) quorate_node_standing{job="quorate", standing="serving"} == 1
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: "{{ $labels.instance }} cannot reach a majority."
          description: >-
            Its calls fail. Start the members that are down, or mend the network. quorate status
            shows who is missing.

      - alert: QuorateNodeDown
        expr: up{job="quorate"} == 0
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.instance }} does not answer scrapes."
          description: >-
            Start it, and read its log. If it is gone for good, use quorate member replace.

      - alert: QuorateMemberUnreachable
        expr: |
          count by (job, member) (
            quorate_member_up{job="quorate"} == 0
            and on (job, instance) quorate_node_standing{job="quorate", standing="serving"} == 1
            and on (job, instance) quorate_cluster_changing{job="quorate"} == 0
          )
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "Member {{ $labels.member }} is out of reach of a serving node."
          description: >-
            The cluster can bear one failure fewer. Start the member, check the network and the
            certificates, or replace it.

      - alert: QuorateNodeNotReady
        expr: quorate_node_ready{job="quorate"} == 0
        for: 15m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.instance }} runs, but is not ready."
          description: >-
            Its /readyz says why. Add it if it waits for that, and stop it if it was removed.

      - alert: QuorateLoopStuck
        expr: quorate_node_live{job="quorate"} == 0
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: "{{ $labels.instance }} has stopped working."
          description: >-
            Take a thread dump with jstack, for a bug report, and restart the node.

      - alert: QuorateDiskFailed
        expr: |
          quorate_replica_up{job="quorate"} == 0
          or quorate_replica_sync_running_seconds{job="quorate"} > 10
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: "The disk of {{ $labels.instance }} fails or hangs."
          description: >-
            Free some space, or check the device. The node serves again by itself when the disk
            does.

      - alert: QuorateDiskFilling
        expr: |
          quorate_disk_free_bytes{job="quorate"}
            < 0.15 * quorate_disk_size_bytes{job="quorate"}
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: "The disk of {{ $labels.instance }} has under 15% free."
          description: >-
            Enlarge the disk, or delete keys. All members store the same, so check the others too.

      - alert: QuorateSlowSyncs
        expr: |
          histogram_quantile(0.99, rate(quorate_replica_sync_seconds_bucket{job="quorate"}[5m])) > 0.25
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: "1% of the syncs of {{ $labels.instance }} take over 250 ms."
          description: >-
            Give the node a faster disk, or one of its own.

      - alert: QuorateCallsFailing
        expr: |
          sum by (job, instance) (
            rate(quorate_calls_total{job="quorate", operation!="other", outcome=~"not_applied|unknown"}[5m])
          ) > 0.05 * sum by (job, instance) (
            rate(quorate_calls_total{job="quorate", operation!="other"}[5m])
          )
        for: 5m
        labels: {severity: critical}
        annotations:
          summary: "Over 5% of the calls at {{ $labels.instance }} fail."
          description: >-
            Look for missing members and slow syncs. If there are none, the node is overloaded, or
            the deadlines are too short.

      - alert: QuorateSlowCalls
        expr: |
          histogram_quantile(0.99, sum by (job, instance, le) (
            rate(quorate_call_duration_seconds_bucket{job="quorate", operation!="other"}[5m])
          )) > 1
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: "1% of the calls at {{ $labels.instance }} take over a second."
          description: >-
            Look at sync times, CPU and lost rounds. Many lost rounds mean that clients contend for
            one object.

      - alert: QuorateRepairBehind
        expr: quorate_repair_comparing{job="quorate"} == 1
        for: 30m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.instance }} has been catching up for half an hour."
          description: >-
            Nothing is lost. If its count of fetched cells rises, wait. If not, check that it
            reaches the other members.

      - alert: QuorateChangeStuck
        expr: |
          quorate_cluster_changing{job="quorate"} == 1
          and on (job, instance) quorate_node_standing{job="quorate", standing="serving"} == 1
        for: 30m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.instance }} has seen a change of members last half an hour."
          description: >-
            Calls need a majority of both the old and the new members. Start the new ones. quorate
            status shows their progress.

      - alert: QuorateClockSkew
        expr: abs(quorate_clock_skew_seconds{job="quorate"}) > 1
        for: 2m
        labels: {severity: warning}
        annotations:
          summary: "The clock of {{ $labels.instance }} is over a second from the other members'."
          description: >-
            Check its time service. Keys may expire early or late, and deleted ones keep their space
            for longer.

      - alert: QuorateCertificateExpiring
        expr: quorate_tls_expiry_timestamp_seconds{job="quorate"} - time() < 14 * 86400
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: "The certificate of {{ $labels.instance }} expires within 14 days."
          description: >-
            Replace its files. The node loads them without a restart.

      - alert: QuorateHeapFilling
        expr: |
          jvm_gc_live_data_size_bytes{job="quorate"}
            > 0.9 * (jvm_gc_max_data_size_bytes{job="quorate"} > 0)
        for: 15m
        labels: {severity: warning}
        annotations:
          summary: "The heap of {{ $labels.instance }} is over 90% full after collections."
          description: >-
            Give the node a larger heap.
