# kubectl apply -f cluster/rayjob.yaml
# Set the image to the one built from cluster/Dockerfile, in all three places. KubeRay must be recent enough
# to know `authOptions`. The claim outlives the job: mount it in any pod, and `kubectl cp` the results from there.
apiVersion: v1
kind: PersistentVolumeClaim
metadata:
  name: hsats-par-results
spec:
  accessModes: [ReadWriteOnce]
  resources:
    requests:
      storage: 10Gi
---
apiVersion: ray.io/v1
kind: RayJob
metadata:
  name: hsats-par
spec:
  # The same command with the same --out resumes, so a retry on a new cluster goes on where this one stopped.
  entrypoint: hsats-par solve paper --runs 30 --workers 32 --out /results/paper
  backoffLimit: 3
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
        num-cpus: "0" # the driver runs here, and the search does not
      template:
        spec:
          securityContext:
            fsGroup: 1000
          containers:
            - name: head
              image: hsats-par:0.1.0
              resources:
                limits: { cpu: "2", memory: 8Gi }
              volumeMounts:
                - name: results
                  mountPath: /results
          volumes:
            - name: results
              persistentVolumeClaim:
                claimName: hsats-par-results
    workerGroupSpecs:
      - groupName: search
        replicas: 4
        minReplicas: 4
        maxReplicas: 4
        rayStartParams: {}
        template:
          spec:
            containers:
              - name: worker
                image: hsats-par:0.1.0
                resources:
                  limits: { cpu: "8", memory: 8Gi }
