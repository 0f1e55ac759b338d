# A nightly run on one pod. Replace the image and the bucket, and give the service account access to the bucket.
apiVersion: batch/v1
kind: CronJob
metadata:
  name: pith-nightly
spec:
  schedule: "0 2 * * *"
  concurrencyPolicy: Forbid
  jobTemplate:
    spec:
      backoffLimit: 3 # a new pod resumes from the work folder
      podFailurePolicy:
        rules:
          # Wrong usage won't get better. Exit 3 has written a bounded result, and deserves a look.
          - action: FailJob
            onExitCodes: {containerName: pith, operator: In, values: [2, 3]}
      template:
        spec:
          restartPolicy: Never
          serviceAccountName: pith
          containers:
            - name: pith
              image: pith:latest
              args:
                - densest
                - gs://my-bucket/crawl/latest/edges
                - --directed
                - --max-skew=1
                - --discount
                - --min-rows=1000
                - --top=10
                - --memory=12GiB
                - --time-limit=5h
                - --work-dir=gs://my-bucket/pith/work
                - --warm-start=gs://my-bucket/pith/latest
                - --output=gs://my-bucket/pith/latest
                - --log-format=json
              resources:
                requests: {cpu: "8", memory: 16Gi}
                limits: {memory: 16Gi}
              securityContext:
                allowPrivilegeEscalation: false
                readOnlyRootFilesystem: true
