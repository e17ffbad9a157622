apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: quorate
spec:
  serviceName: quorate-nodes
  replicas: 3
  # A new cluster serves once all its members have started, so no pod may wait for another.
  podManagementPolicy: Parallel
  template:
    spec:
      # Kubernetes would make a QUORATE_* variable of each service, and those are flags to a node.
      enableServiceLinks: false
      automountServiceAccountToken: false
      terminationGracePeriodSeconds: 30
      securityContext:
        runAsNonRoot: true
        runAsUser: 10001
        runAsGroup: 10001
        fsGroup: 10001
        fsGroupChangePolicy: OnRootMismatch
        seccompProfile: {type: RuntimeDefault}
      affinity:
        podAntiAffinity:
          requiredDuringSchedulingIgnoredDuringExecution:
            - topologyKey: kubernetes.io/hostname
              labelSelector:
                matchLabels:
                  app.kubernetes.io/name: quorate
          preferredDuringSchedulingIgnoredDuringExecution:
            - weight: 100
              podAffinityTerm:
                topologyKey: topology.kubernetes.io/zone
                labelSelector:
                  matchLabels:
                    app.kubernetes.io/name: quorate
      containers:
        - name: quorate
          image: quorate
          # A pod beyond the first members adds itself to its own list, so scaling restarts nobody.
          command:
            - sh
            - -c
            - |
              case ",$QUORATE_CLUSTER" in
                *",$QUORATE_ID="*) ;;
                *) QUORATE_CLUSTER="$QUORATE_CLUSTER,$QUORATE_ID=$QUORATE_ID.$DOMAIN:7401" ;;
              esac
              exec quorate node
          env:
            - name: NAMESPACE
              valueFrom:
                fieldRef: {fieldPath: metadata.namespace}
            - name: DOMAIN
              value: quorate-nodes.$(NAMESPACE).svc
            - name: QUORATE_ID
              valueFrom:
                fieldRef: {fieldPath: metadata.name}
            - name: QUORATE_CLUSTER
              value: quorate-0=quorate-0.$(DOMAIN):7401,quorate-1=quorate-1.$(DOMAIN):7401,quorate-2=quorate-2.$(DOMAIN):7401
            # Below the volume's root, where some kinds of storage keep files of their own.
            - {name: QUORATE_DATA, value: /var/lib/quorate/data}
            - {name: QUORATE_API, value: "0.0.0.0:8401"}
            - {name: QUORATE_TLS_CERT, value: /etc/quorate/tls/tls.crt}
            - {name: QUORATE_TLS_KEY, value: /etc/quorate/tls/tls.key}
            - {name: QUORATE_TLS_CA, value: /etc/quorate/tls/ca.crt}
            - {name: QUORATE_TOKENS, value: /etc/quorate/tokens/tokens}
            # The rest of the memory is for RocksDB and the network's buffers.
            - {name: QUORATE_JAVA_OPTS, value: "-XX:MaxRAMPercentage=40"}
            # For `kubectl exec POD -- quorate ...`.
            - name: QUORATE_ENDPOINTS
              value: $(QUORATE_ID).$(DOMAIN):7401
            - {name: QUORATE_TOKEN_FILE, value: /etc/quorate/tokens/operator.token}
          ports:
            - {name: grpc, containerPort: 7401}
            - {name: api, containerPort: 8401}
            - {name: http, containerPort: 9401}
          # The port opens after the disk has been recovered.
          startupProbe:
            httpGet: {path: /livez, port: http}
            periodSeconds: 2
            timeoutSeconds: 5
            failureThreshold: 300
          # Not /readyz: a restart does not help a node that waits for its peers, or copies from them.
          livenessProbe:
            httpGet: {path: /livez, port: http}
            timeoutSeconds: 5
            failureThreshold: 6
          readinessProbe:
            httpGet: {path: /readyz, port: http}
            # A new pod has a new address, and the cluster's DNS and a client's JVM may each remember
            # the old one for 30 s. Until then no update or eviction may take the next pod.
            # (minReadySeconds would not hold evictions back, nor updates of parallel pods everywhere.)
            initialDelaySeconds: 60
            periodSeconds: 2
            timeoutSeconds: 5
          resources:
            requests: {cpu: "1", memory: 2Gi}
            limits: {memory: 2Gi}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          # No subPath, or a changed secret would not reach the node.
          volumeMounts:
            - {name: data, mountPath: /var/lib/quorate}
            - {name: tls, mountPath: /etc/quorate/tls, readOnly: true}
            - {name: tokens, mountPath: /etc/quorate/tokens, readOnly: true}
            - {name: tmp, mountPath: /tmp}
      volumes:
        - name: tls
          secret: {secretName: quorate-tls, defaultMode: 0440}
        - name: tokens
          secret: {secretName: quorate-tokens, defaultMode: 0440}
        # RocksDB's native library is unpacked here.
        - name: tmp
          emptyDir: {}
  volumeClaimTemplates:
    - metadata:
        name: data
      spec:
        accessModes: [ReadWriteOnce]
        resources:
          requests: {storage: 10Gi}
