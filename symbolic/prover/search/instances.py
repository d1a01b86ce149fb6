def lemma_instances(context, goal, depth):
    return []
