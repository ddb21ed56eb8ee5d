#include <stdio.h>
#include <stdlib.h>
struct node { struct node *left, *right; };
static struct node *node(struct node *left, struct node *right) {
    struct node *made = malloc(sizeof *made);
    if (!made) abort();
    *made = (struct node){left, right};
    return made;
}
static struct node *tree(long depth) {
    struct node *left = depth ? tree(depth - 1) : 0;
    return node(left, depth ? tree(depth - 1) : 0);
}
static long nodes(struct node *top) { return top->left ? nodes(top->left) + nodes(top->right) + 1 : 1; }
static void fell(struct node *top) {
    if (top->left) { fell(top->left); fell(top->right); }
    free(top);
}
int main(void) {
    long sum = 0;
    for (int round = 0; round < 400; round++) { struct node *top = tree(14); sum += nodes(top); fell(top); }
    printf("%ld\n", sum);
}
