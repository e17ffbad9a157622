# Gives each pod its name.
apiVersion: v1
kind: Service
metadata:
  name: quorate-nodes
spec:
  clusterIP: None
  # No node is ready until it has reached the others by name.
  publishNotReadyAddresses: true
  selector:
    app.kubernetes.io/name: quorate
  ports:
    - {name: grpc, port: 7401, targetPort: grpc}
    - {name: api, port: 8401, targetPort: api}
    - {name: http, port: 9401, targetPort: http}
---
# Leads to any node that is ready: an endpoint for the SDK, and a gateway for gRPC and curl.
apiVersion: v1
kind: Service
metadata:
  name: quorate
spec:
  selector:
    app.kubernetes.io/name: quorate
  ports:
    - {name: grpc, port: 7401, targetPort: grpc}
    - {name: api, port: 8401, targetPort: api}
