# kubectl create secret generic hsats-par --from-literal=token=$(openssl rand -hex 32)
# kubectl apply -f cluster/service.yaml
# Runs `hsats-par serve` on a Ray cluster under KubeRay, at http://hsats-par:3000 within Kubernetes. Clients send the
# secret's `token`. Set the image to the one built from cluster/Dockerfile, in all three places.
apiVersion: ray.io/v1
kind: RayJob
metadata:
  name: hsats-par-service
spec:
  # A job's command runs on the head. If it ends, KubeRay starts it again on a new cluster.
  entrypoint: hsats-par serve --host 0.0.0.0 --port 3000 --workers 16
  backoffLimit: 1000
  shutdownAfterJobFinishes: true
  submitterPodTemplate:
    spec:
      restartPolicy: Never
      containers:
        - name: submitter
          image: hsats-par:0.1.0
  rayClusterSpec:
    rayVersion: "2.61.0"
    authOptions:
      mode: token
    headGroupSpec:
      rayStartParams:
        num-cpus: "0" # requests are read and checked here, and the search is elsewhere
      template:
        metadata:
          labels: { app: hsats-par-service }
        spec:
          containers:
            - name: head
              image: hsats-par:0.1.0
              env:
                - name: HSATS_PAR_TOKEN
                  valueFrom:
                    secretKeyRef: { name: hsats-par, key: token }
              resources:
                limits: { cpu: "2", memory: 8Gi }
    workerGroupSpecs:
      - groupName: search
        replicas: 2
        minReplicas: 2
        maxReplicas: 2
        rayStartParams: {}
        template:
          spec:
            containers:
              - name: worker
                image: hsats-par:0.1.0
                resources:
                  limits: { cpu: "8", memory: 8Gi }
---
apiVersion: v1
kind: Service
metadata:
  name: hsats-par
spec:
  selector: { app: hsats-par-service }
  ports:
    - port: 3000
