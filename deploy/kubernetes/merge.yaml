# Joins the results of shards.yaml into run/front, and fails if one is missing.
apiVersion: batch/v1
kind: Job
metadata:
  name: tandem-merge
spec:
  backoffLimit: 0
  template:
    spec:
      restartPolicy: Never
      securityContext:
        runAsNonRoot: true
        runAsUser: 65532
        fsGroup: 65532
      containers:
        - name: tandem
          image: tandem # as built from deploy/Dockerfile, in your registry
          args:
            - merge
            - /data/run/shards
            - --require-all
            - --out=/data/run/front
          volumeMounts:
            - {name: data, mountPath: /data}
      volumes:
        - name: data
          persistentVolumeClaim: {claimName: tandem-data}
