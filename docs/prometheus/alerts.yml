# Alert rules for Prometheus. List this file under rule_files, and let Alertmanager send the e-mail and webhooks.
# The scrape job must be named opcsyncindex. docs/monitoring.md explains each rule.
groups:
  - name: opcsyncindex-grid
    rules:
      # Both instances of a redundant pair report the same group, so the instance is left out.
      - alert: SynchronizedLoad
        expr: >-
          max by (group) (
            opcsyncindex_group_episode_swing_megawatts
            unless on (instance, group) opcsyncindex_alarm_silenced{alarm="episode"} == 1)
        labels: { severity: warning }
        annotations:
          summary: '{{ $labels.group }}: {{ printf "%.4g" $value }} MW are moving in step'
      - alert: SubstationAboveLimit
        expr: >-
          max by (group) (
            opcsyncindex_group_open_violations
            unless on (instance, group) opcsyncindex_alarm_silenced{alarm="limit"} == 1) > 0
        labels: { severity: warning }
        annotations:
          summary: '{{ $labels.group }}: a substation has broken its limit on swing, ramp or a band'
      - alert: GroupSwingAboveLimit
        expr: >-
          max by (group) (
            opcsyncindex_alarm_active{alarm="swing"} unless opcsyncindex_alarm_silenced == 1) == 1
        labels: { severity: warning }
        annotations:
          summary: '{{ $labels.group }}: the summed load swings by more than its limit'

  - name: opcsyncindex-service
    rules:
      - alert: OpcSyncIndexDown
        expr: up{job="opcsyncindex"} == 0 or absent(up{job="opcsyncindex"})
        for: 2m
        labels: { severity: critical }
        annotations:
          summary: 'OpcSyncIndex does not answer {{ $labels.instance }}'
      - alert: SourceLost
        expr: opcsyncindex_source_connected == 0
        for: 1m
        labels: { severity: critical }
        annotations:
          summary: '{{ $labels.instance }} gets no data from source {{ $labels.source }}'
      - alert: HistoryNotStored
        expr: opcsyncindex_history_failing == 1
        for: 2m
        labels: { severity: warning }
        annotations:
          summary: '{{ $labels.instance }} cannot store its history'
      # A lost source is one alert, however many groups it blinds.
      - alert: GroupBlind
        expr: >-
          opcsyncindex_group_armed == 0
          unless on (instance, group) (
            opcsyncindex_alarm_suppressed{alarm="telemetry"} == 1 and on (instance) opcsyncindex_source_connected == 0)
        for: 15m
        labels: { severity: critical }
        annotations:
          summary: '{{ $labels.group }}: an episode would go unseen by {{ $labels.instance }}'
      - alert: TelemetryFault
        expr: >-
          opcsyncindex_alarm_active{alarm="telemetry"} == 1
          unless opcsyncindex_alarm_suppressed == 1 unless opcsyncindex_alarm_silenced == 1
        for: 15m
        labels: { severity: warning }
        annotations:
          summary: '{{ $labels.group }}: a tag is bad, frozen or copied'
      - alert: PartnerLost
        expr: opcsyncindex_partner_alive == 0
        for: 5m
        labels: { severity: warning }
        annotations:
          summary: '{{ $labels.instance }} does not hear from {{ $labels.partner }}'
      - alert: CertificateExpiring
        expr: opcsyncindex_certificate_expiry_timestamp_seconds - time() < 30 * 86400
        labels: { severity: warning }
        annotations:
          summary: 'A {{ $labels.use }} certificate of {{ $labels.instance }} expires within 30 days'
      - alert: CertificateProblem
        expr: opcsyncindex_certificate_problem == 1
        for: 5m
        labels: { severity: warning }
        annotations:
          summary: 'The page of {{ $labels.instance }} shows a problem with its certificate or a revocation list'
