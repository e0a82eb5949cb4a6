rule_files: [../../../docs/prometheus/alerts.yml]
evaluation_interval: 1m
tests:
  - name: a pair's episode is one alert with its MW, and a shelved one is none
    interval: 1m
    input_series:
      - { series: 'opcsyncindex_group_episode_swing_megawatts{instance="a",group="North"}', values: '_ 197.26' }
      - { series: 'opcsyncindex_group_episode_swing_megawatts{instance="b",group="North"}', values: '_ 196' }
      - { series: 'opcsyncindex_group_episode_swing_megawatts{instance="a",group="South"}', values: '_ 20' }
      - { series: 'opcsyncindex_alarm_silenced{instance="a",group="South",alarm="episode"}', values: '1 1' }
      - { series: 'opcsyncindex_group_open_violations{instance="a",group="North"}', values: '0 2' }
      - { series: 'opcsyncindex_alarm_active{instance="a",group="North",alarm="swing"}', values: '0 1' }
    alert_rule_test:
      - { eval_time: 0m, alertname: SynchronizedLoad, exp_alerts: [] }
      - { eval_time: 0m, alertname: SubstationAboveLimit, exp_alerts: [] }
      - { eval_time: 0m, alertname: GroupSwingAboveLimit, exp_alerts: [] }
      - eval_time: 1m
        alertname: SynchronizedLoad
        exp_alerts:
          - exp_labels: { group: North, severity: warning }
            exp_annotations: { summary: 'North: 197.3 MW are moving in step' }
      - eval_time: 1m
        alertname: SubstationAboveLimit
        exp_alerts:
          - exp_labels: { group: North, severity: warning }
            exp_annotations: { summary: 'North: a substation has broken its limit on swing, ramp or a band' }
      - eval_time: 1m
        alertname: GroupSwingAboveLimit
        exp_alerts:
          - exp_labels: { group: North, severity: warning }
            exp_annotations: { summary: 'North: the summed load swings by more than its limit' }

  - name: a lost source is one alert, and a group that is blind for another cause has its own
    interval: 1m
    input_series:
      - { series: 'opcsyncindex_source_connected{instance="a",source="ems"}', values: '0x20' }
      - { series: 'opcsyncindex_group_armed{instance="a",group="North"}', values: '0x20' }
      - { series: 'opcsyncindex_alarm_active{instance="a",group="North",alarm="telemetry"}', values: '1x20' }
      - { series: 'opcsyncindex_alarm_suppressed{instance="a",group="North",alarm="telemetry"}', values: '1x20' }
      - { series: 'opcsyncindex_group_armed{instance="a",group="South"}', values: '0x20' }
      - { series: 'opcsyncindex_alarm_active{instance="a",group="South",alarm="telemetry"}', values: '1x20' }
    alert_rule_test:
      - eval_time: 20m
        alertname: SourceLost
        exp_alerts:
          - exp_labels: { instance: a, source: ems, severity: critical }
            exp_annotations: { summary: 'a gets no data from source ems' }
      - { eval_time: 10m, alertname: GroupBlind, exp_alerts: [] }
      - eval_time: 20m
        alertname: GroupBlind
        exp_alerts:
          - exp_labels: { instance: a, group: South, severity: critical }
            exp_annotations: { summary: 'South: an episode would go unseen by a' }
      - eval_time: 20m
        alertname: TelemetryFault
        exp_alerts:
          - exp_labels: { instance: a, group: South, alarm: telemetry, severity: warning }
            exp_annotations: { summary: 'South: a tag is bad, frozen or copied' }

  - name: the service's own troubles
    interval: 1m
    input_series:
      - { series: 'up{job="opcsyncindex",instance="a"}', values: '1 1 0x8' }
      - { series: 'opcsyncindex_history_failing{instance="b"}', values: '1x10' }
      - { series: 'opcsyncindex_partner_alive{instance="b",partner="urn:a"}', values: '0x10' }
      - { series: 'opcsyncindex_certificate_expiry_timestamp_seconds{instance="b",use="server"}', values: '2592300x10' }
      - { series: 'opcsyncindex_certificate_problem{instance="b"}', values: '1x10' }
      - { series: 'opcsyncindex_certificate_problem{instance="c"}', values: '0x10' }
    alert_rule_test:
      - { eval_time: 3m, alertname: OpcSyncIndexDown, exp_alerts: [] }
      - { eval_time: 3m, alertname: CertificateExpiring, exp_alerts: [] }
      - eval_time: 8m
        alertname: OpcSyncIndexDown
        exp_alerts:
          - exp_labels: { job: opcsyncindex, instance: a, severity: critical }
            exp_annotations: { summary: 'OpcSyncIndex does not answer a' }
      - eval_time: 8m
        alertname: HistoryNotStored
        exp_alerts:
          - exp_labels: { instance: b, severity: warning }
            exp_annotations: { summary: 'b cannot store its history' }
      - eval_time: 8m
        alertname: PartnerLost
        exp_alerts:
          - exp_labels: { instance: b, partner: 'urn:a', severity: warning }
            exp_annotations: { summary: 'b does not hear from urn:a' }
      - eval_time: 8m
        alertname: CertificateExpiring
        exp_alerts:
          - exp_labels: { instance: b, use: server, severity: warning }
            exp_annotations: { summary: 'A server certificate of b expires within 30 days' }
      - eval_time: 8m
        alertname: CertificateProblem
        exp_alerts:
          - exp_labels: { instance: b, severity: warning }
            exp_annotations: { summary: 'The page of b shows a problem with its certificate or a revocation list' }
